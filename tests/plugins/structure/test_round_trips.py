"""Word files whose structure is known, printed by LibreOffice and read again."""

from horof_structure.model import SHIPPED
from horof_structure.training.fitting import errors, fitted
from horof_structure.training.round_trips import trips
from ocr_core import Model
from support import FONTS, needs_program, truth

pytestmark = needs_program("soffice")


def shares(made, arrays):
    counts = (each.split(" of ") for each in errors(made, arrays).values())
    return [int(wrong) / int(total) for wrong, total in counts]


def test_the_shipped_networks_and_new_ones_find_the_structure(bangla, tmp_path, monkeypatch):
    (tmp_path / "fonts.conf").write_text(
        f"<fontconfig><dir>{FONTS}</dir><include>/etc/fonts/fonts.conf</include></fontconfig>"
    )
    monkeypatch.setenv("FONTCONFIG_FILE", str(tmp_path / "fonts.conf"))
    text = [" ".join(each.split()) for each in truth("river.jpg").split("\n\n")]
    made = list(trips(text, ["Noto Sans Bengali"], range(9000, 9006), bangla))
    assert max(shares(made, dict(Model.load(SHIPPED).arrays))) < 0.08
    assert max(shares(made, fitted(made))) < 0.08
