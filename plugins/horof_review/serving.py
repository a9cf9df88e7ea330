"""Running the server until the person quits, and reaching one that runs already."""

import json
import logging
import socket
import threading
import time
import webbrowser
from collections.abc import Sequence
from contextlib import closing
from http.client import HTTPConnection
from pathlib import Path
from urllib.parse import urlencode, urlsplit

import waitress

from horof_review.app import MAX_UPLOAD_BYTES, create_app
from horof_review.claim import forwarding_page, publish
from horof_review.desk import Desk
from ocr_core import InputError, Source

log = logging.getLogger(__name__)

LAST_ANSWER = 0.3  # seconds for it to leave


def serve(desk: Desk, listener: socket.socket, browser: bool) -> None:
    app = create_app(desk)
    server = waitress.create_server(
        app, sockets=[listener], threads=6, max_request_body_size=MAX_UPLOAD_BYTES
    )
    host, port = listener.getsockname()
    address = f"http://{host}:{port}{app.config['APPLICATION_ROOT']}/"
    threading.Thread(target=server.run, daemon=True).start()
    publish(desk.path, address)
    show(desk.path, address, browser)
    desk.start_reading()
    desk.warm_up()
    while not desk.closed.wait(0.5):  # on Windows, Ctrl-C can't end a wait
        pass
    time.sleep(LAST_ANSWER)


def show(folder: Path, address: str, browser: bool) -> None:
    log.info("open %s (the work is kept in %s; Quit stops it)", address, folder)
    if browser:
        webbrowser.open(forwarding_page(folder, address).as_uri())


def hand_over(address: str, sources: Sequence[Source]) -> str:
    """Add them to the server at the address. Give the fragment that leads to the first."""
    place, keys = urlsplit(address), []
    for source in sources:
        path = f"{place.path}api/documents?{urlencode({'name': Path(source.name).name})}"
        with source.open() as stream, closing(HTTPConnection(place.netloc)) as connection:
            connection.request("POST", path, stream)
            answer = json.load(connection.getresponse())
        if "error" in answer:
            raise InputError(answer["error"])
        keys.append(answer["key"])
    return f"#{keys[0]}" if keys else ""
