"""Serves the page on this machine alone, until it is stopped."""

import logging
import os
import secrets
import signal
import socket
import threading
import webbrowser
from pathlib import Path

from waitress.server import create_server

from bionomic.app.guard import Guard
from bionomic.app.site import MOST_SENT, create_site
from bionomic.keys.errors import InputError

HOST = "127.0.0.1"


def serve(folder: Path, port: int, opens_browser: bool) -> None:
    """A port of 0 is any free one."""
    try:
        listener = socket.create_server((HOST, port))
    except OSError as error:
        cause = os.strerror(error.errno or 0)
        raise InputError(f"--port: {port} can't be used ({cause}). Leave it out.") from None
    _make_folder(folder)
    host, key = f"{HOST}:{listener.getsockname()[1]}", secrets.token_urlsafe(24)
    # One thread, so that two tabs never change a study at once. A run has a process of its own.
    server = create_server(
        Guard(create_site(folder.resolve()), host, key),
        sockets=[listener],
        threads=1,
        max_request_body_size=3 * MOST_SENT,  # short of that, the page itself says what is wrong
    )
    logging.getLogger("waitress.queue").setLevel(logging.ERROR)  # requests wait their turn
    address = f"http://{host}/{key}/"
    print(f"Open {address}\nYour studies are in {folder.resolve()}. Ctrl-C stops it.", flush=True)
    if opens_browser:  # some wait until the browser is closed
        threading.Thread(target=webbrowser.open, args=(address,), daemon=True).start()
    signal.signal(signal.SIGTERM, signal.default_int_handler)  # so that it clears up as for Ctrl-C
    server.run()


def _make_folder(folder: Path) -> None:
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(
            f"{folder} can't hold studies ({error.strerror}). Choose another DIR."
        ) from None
