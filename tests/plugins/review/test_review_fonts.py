"""The review page shows text in the fonts of the installed scripts."""

import re

from flask import Flask

from horof_review import fonts
from horof_tamil.script import TAMIL


def test_each_scripts_letters_lead_to_its_font():
    (app := Flask(__name__)).register_blueprint(fonts.api)
    client = app.test_client()
    style = client.get("/static/fonts.css").text
    [address] = re.findall(r"url\((.*)\).*U\+0B95", style)
    with client.get(f"/static/{address}") as response:
        assert response.data == TAMIL.font.read_bytes()
    assert "U+0995" in style and "U+0041" not in style
    assert client.get("/static/fonts/99").status_code == 404
