"""The review page's routes."""

import io
import json
import shutil

import docx
import pypdfium2
import pytest
from PIL import Image

from horof_print.training.real_lines import transcribed_lines
from horof_review.records import FORMAT_VERSION
from ocr_core import Box, Pipeline
from ocr_core.training.datasets import load_examples
from review_browser import Book, client_of, png, river
from support import ROOT, SAMPLES, cer, truth

TITLE = "নদীর ধারের পাঠাগার"
TEXT = "\n".join(truth("river.jpg").splitlines()[:6])


@pytest.fixture
def client(tmp_path):
    return client_of(tmp_path / "work")


@pytest.mark.parametrize(
    "headers",
    [
        {"Host": "elsewhere.test"},
        {"Host": "localhost.elsewhere.test"},
        {"Origin": "http://elsewhere.test"},
        {"Origin": "null"},
        {"Sec-Fetch-Site": "cross-site"},
    ],
)
def test_strangers_are_refused(client, headers):
    assert client.get("/api/documents").status_code == 200
    assert client.get("/api/documents", headers=headers).status_code == 403


@pytest.mark.parametrize(
    "path", ["/static/../app.py", "/static/%2e%2e/app.py", "/api/documents/../pages/1/picture"]
)
def test_nothing_else_is_served(client, path):
    assert client.get(path).status_code == 404


def test_a_bad_upload_leaves_nothing(client, tmp_path):
    for content, cause in (b"words", "not an image"), (b"P5 30000 30000 255 ", "past the limit"):
        answer = client.post("/api/documents?name=../x.png", data=content)
        assert (answer.status_code, cause in answer.json["error"]) == (400, True)
    assert list((tmp_path / "work").iterdir()) == []


def test_a_recognizer_is_never_a_file(client, tmp_path):
    (tmp_path / "r.toml").write_text('base = "bangla-chaincode"')
    answer = client.post(
        "/api/ink", json={"recognizer": str(tmp_path / "r.toml"), "strokes": [[[0, 0], [5, 5]]]}
    )
    assert "unknown name" in answer.json["error"]


def test_corrected_lines_are_data_to_train_on(client, tmp_path, bangla):
    book = Book.of(client, river(1).rotate(90, expand=True))
    texts = book.texts()
    for index in 1, 2, 3:
        book.ask("PUT", f"/pages/1/lines/{index}", text=texts[index])
    book.ask("PUT", "/pages/1/lines/0", text=texts[0], marks=[1])
    book.ask("POST", "/training")
    book.ask("PUT", "/pages/1/lines/2", text=None)
    assert book.ask("POST", "/training")["lines"] == 2
    lines = transcribed_lines(load_examples(tmp_path / "work/training"), bangla)
    assert [bangla.front.script.decode(line.units) for line in lines] == [texts[1], texts[3]]


def test_every_export_has_the_order_the_text_and_the_structure(client, tmp_path, bangla):
    book = Book.of(client, river(), Image.open(SAMPLES / "report.jpg"))
    book.ask("PUT", "/pages/1/lines/0", text="প্রথম ছবি")
    book.ask("POST", "/pages/1/structure", action="heading-3", at=[0, 0, 0])
    cell = next(i for i, block in enumerate(book.page(2)["blocks"]) if block["cell"])
    book.ask("POST", "/pages/2/structure", action="column-before", at=[cell, 0, 0])
    page = book.ask("POST", "/pages/2/structure", action="type-in-cell", at=[cell, 0, 0])
    book.ask("PUT", f"/pages/2/lines/{page['blocks'][cell]['lines'][0]}", text="ক্রম")
    book.ask("PATCH", order=[2, 1], name="ড. রহমানের খাতা")
    book.ask("PATCH", order=[1, 1], code=400)
    book = Book(client_of(tmp_path / "work"), book.key)
    files = {name: book.export(name) for name in bangla.registry.names("writers")}
    word = docx.Document(io.BytesIO(files["docx"]))
    assert [each.text for each in word.tables[0].rows[0].cells][:2] == ["ক্রম", "বিষয়"]
    assert [p.style.name for p in word.paragraphs if p.text == "প্রথম ছবি"] == ["Heading 3"]
    pages = json.loads(files["json"])["pages"]
    assert [(p["number"], p["origin"]["source"]) for p in pages] == [(1, "2.png"), (2, "1.png")]
    sheets = pypdfium2.PdfDocument(files["pdf"])
    assert [sheet.get_width() > sheet.get_height() for sheet in sheets] == [False, True]
    assert "ছবি" in sheets[1].get_textpage().get_text_range()[:20]


def test_a_replacement_through_the_book_is_one_step_to_undo(client):
    book = Book.of(client, river(), river(0.7), river(0.8))
    before = [book.texts(number) for number in (1, 2, 3)]
    assert book.ask("GET", "/matches?text=নদী")["total"] == 6
    assert book.ask("GET", "/matches?text=নদী&whole")["total"] == 0
    book.ask("PUT", "/pages/1/lines/0", text="দিঘির ধারের পাঠাগার")
    book.ask("PUT", "/pages/2/lines/0", text=TITLE)
    offers = book.ask("GET", "/pages/1/lines/0/recurring")
    assert offers == [{"wrong": "নদীর", "right": "দিঘির", "count": 4}]
    matches = book.ask("GET", "/matches?text=নদীর&whole&unchecked")["matches"]
    book.ask("PUT", "/pages/3/lines/0", text=f"ছোট {TITLE}")
    assert book.ask("POST", "/replace", matches=matches, text="দিঘির") == {"replaced": 3}
    assert book.texts(3)[:2] == [f"ছোট {TITLE}", before[2][1].replace("নদীর", "দিঘির")]
    assert book.ask("POST", "/undo")["pages"] == [1, 2, 3]
    for _ in range(3):
        book.ask("POST", "/undo")
    assert [book.texts(number) for number in (1, 2, 3)] == before
    assert book.summary["statuses"] == ["read"] * 3
    book.ask("POST", "/undo", code=400)
    assert book.ask("POST", "/redo") == {"pages": [1], "line": 0}
    assert book.texts()[0] == "দিঘির ধারের পাঠাগার"


def test_a_change_for_lines_that_have_moved_is_refused(client):
    stamp = (book := Book.of(client, river())).page()["stamp"]
    book.ask("POST", "/pages/1/structure", action="delete-line", at=[0, 0, 0])
    book.ask("PUT", f"/pages/1/lines/0?stamp={stamp}", text="ভুল জায়গা", code=409)
    assert "ভুল জায়গা" not in book.texts()


@pytest.mark.parametrize("degrees", [0, 90, 180])
def test_a_box_is_read_into_its_place(client, degrees):
    book = Book.of(client, river().rotate(degrees, expand=True))
    texts, box = book.texts(), Box.around(book.page()["lines"][2]["polygon"])
    book.ask("POST", "/pages/1/structure", action="delete-line", at=[1, 1, 0])
    sloppy = [box.left - 14, box.top - 14, box.right + 14, box.bottom + 14]
    assert book.ask("POST", "/pages/1/box", box=sloppy)["line"] == 2
    assert book.texts() == texts
    assert [block["lines"] for block in book.page()["blocks"]] == [[0], [1, 2, 3, 4]]


def test_an_empty_box_can_be_typed_in(client):
    book = Book.of(client, Image.new("L", (400, 300), 255))
    book.ask("POST", "/pages/1/box", box=[500, 0, 600, 50], code=400)
    assert book.ask("POST", "/pages/1/box", box=[20, 20, 300, 60])["line"] == 0
    book.ask("PUT", "/pages/1/lines/0", text="হাতে লেখা")
    assert book.export("txt").decode().strip() == "হাতে লেখা"


def test_a_page_is_turned_and_read_again_with_its_corrections(client):
    book = Book.of(client, river().rotate(90, expand=True))
    assert book.ask("POST", "/pages/1/reading", turn=2)["turns"] == 1
    assert cer(TEXT, " ".join(book.texts())) > 0.5
    assert book.ask("POST", "/pages/1/reading", turn=-2)["turns"] == 3
    assert cer(TEXT, " ".join(book.texts())) < 0.02
    book.ask("PUT", "/pages/1/lines/1", text="আমার সংশোধন")
    place = book.page()["lines"][1]["polygon"]
    page = book.ask("POST", "/pages/1/reading", recognizer="bangla-hand")
    assert (page["read_by"], len(page["lines"])) == ("bangla-hand", 5)
    assert (page["lines"][1]["correction"], page["lines"][1]["polygon"]) == ("আমার সংশোধন", place)


def test_work_goes_along_to_another_recognizer_and_can_be_undone_there(client):
    book = Book.of(client, river())
    book.ask("PUT", "/pages/1/lines/0", text="আমার")
    book.ask("PUT", "/pages/1/lines/0", text="তোমার")
    book.ask("PATCH", recognizer="assamese-print")
    assert (book.texts()[0], book.page()["read_by"]) == ("তোমার", "bangla-print")
    book.ask("POST", "/undo")
    book.ask("PATCH", recognizer="bangla-print")
    assert (book.texts()[0], book.summary["conflicts"]) == ("আমার", 0)


def test_another_model_reads_only_the_untouched_pages_again(client, tmp_path):
    """In processes, as there are many."""
    book = Book.of(client, *(river(0.3 + n / 100) for n in range(8)))
    book.ask("PUT", "/pages/1/lines/1", text="আমার")
    before = {number: book.page(number) for number in (1, 2, 8)}
    other = Pipeline.load("bangla-print", decode="best-path")
    (book := Book(client_of(tmp_path / "work", other, jobs=2), book.key)).rest()
    same = [book.page(number) == page for number, page in before.items()]
    assert same == [True, False, False]
    # Someone had the earlier reading in view.
    book.ask("PUT", f"/pages/2/lines/1?stamp={before[2]['stamp']}", text="তোমার")
    assert (book.page(2)["stamp"], book.texts(2)[1]) == (before[2]["stamp"], "তোমার")


def test_a_removed_document_leaves_nothing(client, tmp_path):
    book = Book.of(client, river(), river(0.5))
    assert client.post(f"{book.path}/files", data=png(river(0.5))).json["pages"] == 2
    assert client.post(f"{book.path}/files", data=b"words").status_code == 400
    book.ask("DELETE")
    assert (client.get("/api/documents").json, list((tmp_path / "work").iterdir())) == ([], [])


@pytest.mark.parametrize("version", range(1, FORMAT_VERSION + 1))
def test_a_stored_folder_opens_with_every_correction_on_its_line(tmp_path, version):
    folder = shutil.copytree(ROOT / f"tests/stored/{version}/reviewed", tmp_path / "work")
    book = Book(client_of(folder), next(folder.iterdir()).name)
    book.ask("POST", "/pages/1/structure", action="line-up", at=[1, 2, 0])
    assert book.export("txt").decode().partition("\f")[0].split("\n")[:4] == [
        "নদীর ধারের গ্রন্থাগার",
        "",
        "ভোরবেলা নদীর ঘাটে কুয়াশা জমে থাকে। মাঝিরা তখন নৌকার দড়ি খুলতে",
        "হবে। ঘাটের পাশে একটি পুরনো বটগাছ; তার ছায়ায় বসে বৃদ্ধ শিক্ষক প্রতিদিন শেষ",
    ]
    assert book.texts()[3] == ""
