"""EPUB 3: a file for each chapter, a table of contents, the scan's page numbers and fonts."""

import hashlib
import shutil
import tempfile
import uuid
import zipfile
from dataclasses import dataclass
from datetime import UTC, datetime
from pathlib import Path
from typing import BinaryIO, ClassVar, NamedTuple
from xml.etree.ElementTree import Element, tostring

from horof_scripts.installed import fonts_of
from horof_structure import Structure
from horof_writers.editable.html import STYLE, Markup
from horof_writers.editable.spelling import title
from horof_writers.markup import DECLARATION, directed, element
from horof_writers.pictures import ImageFile
from ocr_core import Document, Input, PluginError
from ocr_core.scripts import Direction

LONGEST_FILE = 80_000  # characters; small readers are slow with more
_XHTML = {"xmlns": "http://www.w3.org/1999/xhtml", "xmlns:epub": "http://www.idpf.org/2007/ops"}
_HEADINGS = {f"h{level}": level for level in range(1, 7)}
_LICENCES = ("OFL", "LICENSE", "LICENCE", "COPYING")
_TYPES = {"doc-footnote": "footnote", "doc-noteref": "noteref", "doc-pagebreak": "pagebreak"}


class _Entry(NamedTuple):
    label: str
    address: str
    level: int = 1


@dataclass(frozen=True)
class Epub:
    suffix: ClassVar[str] = ".epub"

    title: str = ""  # in place of the input's name
    author: str = ""

    def write(self, document: Document, stream: BinaryIO, original: Input) -> None:
        structure = Structure(document)
        language = structure.languages.main
        # On a pipe, zip would put each file's size after it, which `mimetype` must not have.
        with tempfile.TemporaryFile() as file:
            with zipfile.ZipFile(file, "w") as archive:
                book = _Book(archive, self.title or title(document), language)
                for part in Markup(original, book.add_picture, 0, language).of(structure):
                    book.add(part)
                book.finish(self.author, structure.languages.all, structure.languages.direction)
            file.seek(0)
            shutil.copyfileobj(file, stream)


class _Book:
    def __init__(self, archive: zipfile.ZipFile, title: str, language: str) -> None:
        self._archive, self._title, self._language = archive, title, language
        self._manifest: list[Element] = []
        self._spine: list[Element] = []
        self._contents: list[_Entry] = []
        self._pages: list[_Entry] = []
        self._chapter: list[Element] = []
        self._length, self._digest = 0, hashlib.sha256()
        archive.writestr(zipfile.ZipInfo("mimetype"), "application/epub+zip")

    def _store(self, name: str, content: bytes, kind: str = "", **about: str) -> str:
        """Give its id, if it is of a `kind` that the manifest lists."""
        self._archive.writestr(zipfile.ZipInfo(name), content, zipfile.ZIP_DEFLATED)
        self._digest.update(content)
        key = f"item-{len(self._manifest)}"
        if kind:
            self._manifest.append(
                element("item", id=key, href=name, **{"media-type": kind}, **about)
            )
        return key

    def add_picture(self, image: ImageFile) -> str:
        name = f"picture-{len(self._manifest)}.{image.kind}"
        self._store(name, image.content, f"image/{image.kind}")
        return name

    def add(self, part: Element) -> None:
        opens = part.tag == "h1" and self._length and self._chapter[-1].tag != "h1"
        if opens or (self._length > LONGEST_FILE and part.tag != "aside"):
            # A page that begins with the new chapter belongs to it.
            starts: list[Element] = []
            while self._chapter[-1].get("class") == "page" or self._chapter[-1].tag == "header":
                starts.insert(0, self._chapter.pop())
            self._end_chapter()
            self._chapter = starts
        self._chapter.append(part)
        self._length += sum(map(len, part.itertext())) * (part.tag != "header")

    def _end_chapter(self) -> None:
        name = f"text-{len(self._spine) + 1}.xhtml"
        for each in (each for part in self._chapter for each in part.iter()):
            if kind := _TYPES.get(each.get("role", "")):
                each.set("epub:type", kind)
            if kind == "pagebreak":
                self._pages.append(_Entry(each.attrib["aria-label"], f"{name}#{each.get('id')}"))
            if each.tag in _HEADINGS and (label := "".join(each.itertext()).strip()):
                each.set("id", key := f"heading-{len(self._contents) + 1}")
                self._contents.append(_Entry(label, f"{name}#{key}", _HEADINGS[each.tag]))
        has_formulas = any(part.find(".//math") is not None for part in self._chapter)
        about = {"properties": "mathml"} if has_formulas else {}
        key = self._store(name, self._xhtml(*self._chapter), "application/xhtml+xml", **about)
        self._spine.append(element("itemref", idref=key))
        self._chapter, self._length = [], 0

    def _xhtml(self, *parts: Element) -> bytes:
        style = element("link", rel="stylesheet", href="style.css")
        head, body = element("head", element("title", self._title), style), element("body", *parts)
        root = element("html", head, body, lang=self._language, **_XHTML)
        return DECLARATION + b"<!DOCTYPE html>\n" + tostring(root, "unicode").encode()

    def finish(self, author: str, languages: list[str], direction: Direction) -> None:
        self._end_chapter()
        self._add_style(fonts_of(languages))
        contents = _navigation("toc", self._contents or [_Entry(self._title, "text-1.xhtml")])
        pages = [_navigation("page-list", self._pages, hidden="hidden")] if self._pages else []
        self._store(
            "nav.xhtml", self._xhtml(contents, *pages), "application/xhtml+xml", properties="nav"
        )
        package = element(
            "package",
            self._metadata(author, languages),
            element("manifest", *self._manifest),
            element("spine", *self._spine, **directed(direction, "page-progression-direction")),
            xmlns="http://www.idpf.org/2007/opf",
            version="3.0",
            **{"unique-identifier": "id"},
        )
        root = {"full-path": "book.opf", "media-type": "application/oebps-package+xml"}
        container = element(
            "container",
            element("rootfiles", element("rootfile", **root)),
            xmlns="urn:oasis:names:tc:opendocument:xmlns:container",
            version="1.0",
        )
        for name, tree in ("book.opf", package), ("META-INF/container.xml", container):
            self._store(name, DECLARATION + tostring(tree, "unicode").encode())

    def _add_style(self, fonts: list[Path]) -> None:
        style, families = STYLE, [f"font-{number}" for number in range(1, len(fonts) + 1)]
        for family, font in zip(families, fonts, strict=True):
            if not font.is_file():
                raise PluginError(f"{font}: a script names this font, but there is no such file")
            kind = font.suffix[1:].lower()
            self._store(f"{family}.{kind}", font.read_bytes(), f"font/{kind}")
            beside = sorted(each for each in font.parent.iterdir() if each.is_file())
            if terms := [f.read_bytes() for f in beside if f.name.upper().startswith(_LICENCES)]:
                self._store(f"{family}-licence.txt", b"\n".join(terms), "text/plain")
            style += f"@font-face {{ font-family: {family}; src: url({family}.{kind}) }}\n"
        if families:
            style += f"body {{ font-family: {', '.join(families)}, sans-serif }}\n"
        self._store("style.css", style.encode(), "text/css")

    def _metadata(self, author: str, languages: list[str]) -> Element:
        identifier = uuid.UUID(bytes=self._digest.digest()[:16], version=5).urn
        now = datetime.now(UTC).strftime("%Y-%m-%dT%H:%M:%SZ")
        return element(
            "metadata",
            element("dc:identifier", identifier, id="id"),
            element("dc:title", self._title),
            *(element("dc:language", each) for each in languages or [self._language]),
            *[element("dc:creator", author)] * bool(author),
            element("meta", now, property="dcterms:modified"),
            **{"xmlns:dc": "http://purl.org/dc/elements/1.1/"},
        )


def _navigation(kind: str, entries: list[_Entry], **about: str) -> Element:
    top = element("ol")
    above: list[tuple[int, Element]] = []  # the items that the next one may be nested in
    for entry in entries:
        while above and above[-1][0] >= entry.level:
            above.pop()
        if above and len(above[-1][1]) == 1:
            above[-1][1].append(element("ol"))
        item = element("li", element("a", entry.label, href=entry.address))
        (above[-1][1][1] if above else top).append(item)
        above.append((entry.level, item))
    return element("nav", top, **{"epub:type": kind}, **about)
