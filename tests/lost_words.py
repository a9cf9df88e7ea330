"""Holds an editable file against the words that were read. It shares no code with the writers."""

import io
import zipfile
from collections import Counter, defaultdict
from unicodedata import normalize

import regex
from lxml import etree, html
from markdown_it import MarkdownIt
from mdit_py_plugins.footnote import footnote_plugin
from rapidfuzz import fuzz

FORMATS = ["docx", "html", "epub", "md", "txt:clean=true"]
ONES = ["", "i", "ii", "iii", "iv", "v", "vi", "vii", "viii", "ix"]
TEX = regex.compile(r"\$\\(?:frac|sqrt).*?\}\$")
W = "{http://schemas.openxmlformats.org/wordprocessingml/2006/main}"


def tokens(text):
    """Words and numbers, without punctuation."""
    return regex.findall(r"\p{L}[\p{L}\p{M}]*|\d+", text.replace("[unread]", " "))


def rendered(markdown):
    parser = MarkdownIt("commonmark").enable(["table", "strikethrough"]).use(footnote_plugin)
    return html.fromstring(f"<html><body>{parser.render(markdown.decode())}</body></html>").body


def _members(content, pattern):
    archive = zipfile.ZipFile(io.BytesIO(content))
    names = sorted(filter(regex.compile(pattern).fullmatch, archive.namelist()))
    return [etree.fromstring(archive.read(name)) for name in names]


def _word_text(roots):
    """With its equations, and its pictures' descriptions."""

    def spelt(each):
        name, inner = etree.QName(each).localname, "".join(map(spelt, each))
        if name in ("t", "tab", "br"):
            return each.text or "\t"
        is_marked = any(
            each.find(f"{W}rPr/{W}{tag}") is not None for tag in ("vertAlign", "rStyle")
        )
        if is_marked or name in ("docPr", "num", "den", "sup", "sub"):
            return f" {each.get('descr', inner)} "
        return "" if name == "pPr" else inner

    return "\n".join(spelt(p) for root in roots for p in root.iter(f"{W}p"))


def _word_numbers(content):
    """The marks that Word shows before the items of its lists."""
    [body], [lists] = (
        _members(content, rf"word/{name}\.xml") for name in ("document", "numbering")
    )
    spaces, counts = {"w": W[1:-1]}, Counter()
    for item in body.iter(f"{W}numPr"):
        depth, key = (each.get(f"{W}val") for each in item)
        own = f"w:num[@w:numId={key}]"
        [start] = lists.xpath(f"{own}//w:startOverride/@w:val", namespaces=spaces)
        kind = f"w:abstractNum[@w:abstractNumId=../{own}/w:abstractNumId/@w:val]"
        [form] = lists.xpath(f"{kind}/w:lvl[@w:ilvl={depth}]/w:numFmt/@w:val", namespaces=spaces)
        number, counts[key] = int(start) + counts[key], counts[key] + 1
        roman = "x" * (number // 10) + ONES[number % 10]
        shown = {"decimal": str(number), "Letter": chr(96 + number), "Roman": roman}
        mark = shown.get(regex.sub("lower|upper", "", form), "")
        yield mark.upper() if form.startswith("upper") else mark


def _web_text(bodies):
    margins = []
    for each in (each for body in bodies for each in list(body.iter())):
        name = "header" if each.tag is etree.Comment else etree.QName(each).localname
        if name == "header":
            margins.append(each.text)
            each.text = ""
        elif name not in ("span", "mark", "b", "i", "u", "s", "mi", "mn", "mo", "msup", "msub"):
            each.text, each.tail = f" {each.text or each.get('alt', '')}", f" {each.tail or ''}"
    return " ".join(text for body in bodies for text in ["".join(body.itertext())]), margins


def _without_tex(found):
    apart = regex.sub(r"[\^_]\{(.*?)\}|\\[a-z]+|\$", lambda own: f" {own[1] or ''} ", found[0])
    return regex.sub("[{}]", "", apart.replace("}{", " / "))


def body_and_margins(content, format):
    """The text with its footnotes; and the running lines, or None if the format has none."""
    if format == "docx":
        margins = _word_text(_members(content, r"word/(header|footer)\d+\.xml"))
        body = _word_text(_members(content, r"word/(document|footnotes)\.xml"))
        return " ".join([body, *_word_numbers(content)]), regex.split("[\t\n]", margins)
    if format == "epub":
        return _web_text([root.find("{*}body") for root in _members(content, r"text-.*")])
    if format == "html":
        return _web_text([html.fromstring(content).body])
    if format == "md":
        body = rendered(TEX.sub(_without_tex, content.decode()).encode())
        for link in body.xpath("//sup[@class='footnote-ref']/a"):  # numbered anew
            link.text = ""
        text, comments = _web_text([body])
        marks = regex.findall(r"(?<!\\)\[\^([^\]-]+)", content.decode())
        return " ".join([text, *marks]), [part for each in comments for part in each.split("; ")]
    shifted = regex.compile(r"\p{dt=Super}+|\p{dt=Sub}+")
    return shifted.sub(lambda run: f" {normalize('NFKC', run[0])} ", content.decode()), None


def _line_tokens(line):
    def apart(word):
        shifts = [(i in word.raised) - (i in word.lowered) for i in range(-1, len(word.text))]
        return "".join(" " * (shifts[i] != shifts[i + 1]) + c for i, c in enumerate(word.text))

    return tokens(" ".join(map(apart, line.words)))


def _runs(line, number, pages, margins):
    """Whether a line recurs within eight pages, or counts them; and, if it can be, is kept once."""
    own = _line_tokens(line)
    if regex.fullmatch("[ivx]+", " ".join(own)):  # the front matter's numbers
        return True
    letters = "".join(each for each in own if not each.isdecimal())
    numbers = [int(each) for each in own if each.isdecimal()]
    if margins is not None and letters:
        kept = ("".join(t for t in tokens(text) if not t.isdecimal()) for text in margins)
        if all(fuzz.ratio(letters, each) < 75 for each in kept):
            return False
    for step in filter(None, range(-8, 9)):
        for other in pages.get(number + step, ()):
            theirs = [int(each) for each in other if each.isdecimal()]
            if numbers and not letters and numbers[0] + step in theirs:
                return True
            alike = fuzz.ratio(letters, "".join(t for t in other if not t.isdecimal())) >= 75
            differences = sum(theirs) - sum(numbers)
            if alike and len(theirs) == len(numbers) and differences in (0, step):
                return True
    return numbers == [number] and not letters


def audit(document, content, format):
    """The words that were read and aren't in the file, and those that it has too often."""
    body, margins = body_and_margins(content, format)
    lines = [(page, line) for page in document.pages for line in page.lines]
    read, found = Counter(t for _, line in lines for t in _line_tokens(line)), Counter(tokens(body))
    lost, extra = read - found, found - read

    ends = [own for _, line in lines if (own := _line_tokens(line))]
    lasts, firsts = ({own[side] for own in ends} for side in (-1, 0))
    for word in list(extra.elements()):  # one that was broken at a line's end
        for cut in range(1, len(word)):
            parts = Counter([word[:cut], word[cut:]])
            if word[:cut] in lasts and word[cut:] in firsts and not parts - lost:
                lost, extra = lost - parts, extra - Counter([word])
                break

    def from_edge(page, line):
        return min(line.box.top, page.height - line.box.bottom) / page.height

    at_edges = [pair for pair in lines if from_edge(*pair) < 0.3]
    nearby = defaultdict(list)
    for page, line in at_edges:
        nearby[page.number].append(_line_tokens(line))
    # Long lines go first, or a part of one could take its words.
    for page, line in sorted(at_edges, key=lambda pair: (-len(pair[1].words), from_edge(*pair))):
        own = Counter(_line_tokens(line))
        if not own - lost and _runs(line, page.number, nearby, margins):
            lost -= own
    return lost, extra
