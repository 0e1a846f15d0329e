import io
import re

import pytest
from werkzeug.test import Client

from bionomic.app.guard import Guard
from bionomic.app.site import create_site
from bionomic.app.work.jobs import Jobs

HOST = "127.0.0.1:8123"


class Visitor:
    """Uses the pages with no server and no browser. Runs are noted, and not started."""

    def __init__(self, folder):
        self.folder, self.started = folder, []
        self.client = Client(Guard(create_site(folder), HOST, "key"))

    def open(self, path, status=200, form=None, **options):
        method = "GET" if form is None else "POST"
        options = {"base_url": f"http://{HOST}", "follow_redirects": True, "data": form} | options
        with self.client.open(f"/key{path}", method=method, **options) as response:
            assert response.status_code == status, re.findall("(?s)<main.{900}", response.text)
            return response.text

    def upload(self, files, status=200):
        sent = [(io.BytesIO(text.encode()), name) for name, text in files.items()]
        return self.open("/", status, {"files": sent})


@pytest.fixture
def visitor(tmp_path, monkeypatch):
    (folder := tmp_path / "studies").mkdir()
    made = Visitor(folder)
    monkeypatch.setattr(Jobs, "stand_by", lambda _: None)
    monkeypatch.setattr(Jobs, "start", lambda _, study: made.started.append(study.name))
    return made
