"""What the app lets in, and what it serves."""

import html
import re
import socket
import subprocess
import sys
from urllib.parse import urlsplit

import psutil
import pytest

from app_files import TIDY
from bionomic.data.reading.files import limits
from served import fetched, serving
from studies import bionomic

HOST = "127.0.0.1:8123"


@pytest.mark.parametrize("path", ["/", "/wrong/", "/ke/", "/keys/", "/static/app.js", "//key/"])
def test_a_request_without_the_key_is_refused(visitor, path):
    response = visitor.client.get(base_url=f"http://{HOST}", environ_overrides={"PATH_INFO": path})
    assert response.status_code == 403
    assert "key" not in response.text


@pytest.mark.parametrize(
    "headers",
    [
        {"Host": "example.org:8123"},
        {"Host": "127.0.0.1:8124"},
        {"Origin": "http://example.org"},
        {"Origin": "http://127.0.0.1:8124"},
        {"Origin": "null"},
    ],
)
def test_another_host_or_origin_is_refused(visitor, headers):
    visitor.open("/example", 403, {}, headers=headers)
    assert not list(visitor.folder.iterdir())
    visitor.open("/example", 200, {}, headers={"Origin": f"http://{HOST}"})


def test_nothing_is_served_from_outside_the_results(visitor, tmp_path):
    visitor.upload({"cod.csv": TIDY})
    (secret := tmp_path / "secret.txt").write_text("secret")
    (results := visitor.folder / "cod" / "results").mkdir()
    (results / "table.csv").write_text("ours")
    (results / ".hidden").write_text("secret")
    (results / "link.txt").symlink_to(secret)
    (results / "folder").symlink_to(tmp_path)
    (visitor.folder / "linked").symlink_to(visitor.folder / "cod")
    assert visitor.open("/studies/cod/results/table.csv") == "ours"
    outside = ("../../../secret.txt", "..%2f..%2f..%2fsecret.txt", str(secret), "%00", "x" * 300)
    for path in (*outside, "link.txt", "folder/secret.txt", ".hidden", "../.app/notes.json"):
        visitor.open(f"/studies/cod/results/{path}", 404)
    for path in (
        "/studies/../results/x",
        "/studies/linked/results/table.csv",
        "/static/../site.py",
    ):
        visitor.open(path, 404)


@pytest.mark.parametrize(
    "name",
    ["../../up.csv", "C:\\x\\<img src=x>.csv", "{{7*7}} $(id).csv", "..", "é" * 300 + ".csv"],
)
def test_a_files_name_and_contents_stay_text(visitor, tmp_path, name):
    header = "<script>alert(1)</script> $x^{2 {{7*7}}"
    rows = (f"{x},{header if at == 0 else 1}" for at, x in enumerate(TIDY.splitlines()))
    page = visitor.upload({name: "\n".join(rows)})
    assert header in html.unescape(page)
    (study,) = visitor.folder.iterdir()
    pages = [page, visitor.open("/"), visitor.open(f"/studies/{study.name}/settings", form={})]
    assert not any("<script>alert" in x or "<img src=x" in x for x in pages)
    assert visitor.started == [study.name]
    assert list(tmp_path.iterdir()) == [visitor.folder]


@pytest.mark.parametrize(
    ("files", "said"),
    [
        ({}, "Choose a file first"),
        ({"big.csv": "0" * (limits.FILE_BYTES + 1)}, "big.csv is larger than 20 MB"),
        ({"wide.csv": "year," * (limits.COLUMNS + 1) + "\n1"}, "wide.csv.*1,000 columns"),
        ({"a.csv": TIDY, "x/A.csv": TIDY}, "the same name"),
        ({f"{n}.csv": TIDY for n in range(6)}, "at most 5 files"),
        ({"empty.csv": ""}, "can’t be used as it is.*>empty.csv"),
    ],
    ids=["none", "large", "wide", "twins", "many", "empty"],
)
def test_files_that_cannot_be_read_are_refused_and_leave_nothing(visitor, files, said):
    assert re.search(f'(?s)id="file-fault".*{said}', visitor.upload(files, 422))
    assert not list(visitor.folder.iterdir())


def test_a_request_past_every_limit_is_refused_unread(visitor):
    too_long = {"CONTENT_LENGTH": str(10 * limits.FILE_BYTES)}
    assert "may have 20 MB" in visitor.open("/", 413, {"x": "y"}, environ_overrides=too_long)


def test_it_listens_on_this_machine_alone_with_a_new_key_each_time(tmp_path):
    with serving(tmp_path) as (address, process), serving(tmp_path) as (other, _):
        assert "From a spreadsheet" in fetched(address)[1]
        sockets = psutil.Process(process.pid).net_connections()
        listening = [tuple(x.laddr) for x in sockets if x.status == "LISTEN"]
        assert listening == [("127.0.0.1", urlsplit(address).port)]
        assert urlsplit(address).path != urlsplit(other).path


def test_a_port_or_a_folder_that_cannot_be_used_is_named(tmp_path):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = taken.getsockname()[1]
        assert f"--port: {port}" in bionomic("app", "--port", port, cwd=tmp_path, status=2).stderr
    (tmp_path / "file").touch()
    assert "can't hold studies" in bionomic("app", "file", cwd=tmp_path, status=2).stderr


def test_no_other_command_loads_it():
    code = "import sys, bionomic.cli, bionomic.api; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", code], text=True).split()
    assert not {"flask", "werkzeug", "waitress", "bionomic.app"} & set(loaded)
