import functools
import hashlib
import http.server
import os
import threading

import pytest

from support import data_file
from tsingy import TsingyError
from tsingy.book._fetch import Download, Unavailable


@pytest.fixture
def served(tmp_path, monkeypatch, empty_cache):
    """A download of the bytes "shot", and the path where a loopback server looks for them."""
    download = Download("field/6.dat", tmp_path)
    download._facts["sha256"] = hashlib.sha256(b"shot").hexdigest()
    path = tmp_path / "site" / "{github_repository}/{commit}/{path}".format(**download._facts)
    path.parent.mkdir(parents=True)
    handler = functools.partial(http.server.SimpleHTTPRequestHandler, directory=tmp_path / "site")
    with http.server.HTTPServer(("127.0.0.1", 0), handler) as server:
        threading.Thread(target=server.serve_forever, args=[0.01]).start()
        monkeypatch.setenv("TSINGY_MIRROR", f"http://127.0.0.1:{server.server_port}")
        yield download, path
        server.shutdown()


def test_a_download_is_kept_for_later(served, tmp_path):
    download, path = served
    path.write_bytes(b"shot")
    download.run()
    path.unlink()
    (tmp_path / "6.dat").unlink()
    download.run()
    assert (tmp_path / "6.dat").read_bytes() == b"shot"


def test_a_wrong_download_is_refused(served, tmp_path):
    download, path = served
    path.write_bytes(b"other")
    with pytest.raises(TsingyError, match="SHA-256"):
        download.run()
    assert not (tmp_path / "6.dat").exists()


def test_a_file_that_the_server_lacks_is_unavailable(served):
    with pytest.raises(Unavailable, match="HTTP 404"):
        served[0].run()


def test_a_wrong_local_file_is_refused(tmp_path, monkeypatch):
    (tmp_path / "field").mkdir()
    (tmp_path / "field" / "6.dat").write_bytes(b"other")
    monkeypatch.setenv("TSINGY_DATA", str(tmp_path))
    with pytest.raises(TsingyError, match="differs from the published file"):
        Download("field/6.dat", tmp_path).run()


def test_the_local_folder_comes_first(tmp_path):
    original = data_file("field/cdp700.su")
    Download("field/cdp700.su", tmp_path).run()
    assert (tmp_path / "cdp700.su").read_bytes() == original.read_bytes()


def own(path, tmp_path, content):
    """A download of `path` by its address, which should hold `content`."""
    url = f"{os.environ['TSINGY_MIRROR']}/{path.relative_to(tmp_path / 'site')}"
    return Download("mine.dat", tmp_path, url, hashlib.sha256(content).hexdigest().upper())


def test_a_users_own_file_is_checked_and_kept_by_its_hash(served, tmp_path, monkeypatch):
    _, path = served
    (tmp_path / "data").mkdir()
    (tmp_path / "data" / "mine.dat").write_bytes(b"another file of that name")
    monkeypatch.setenv("TSINGY_DATA", str(tmp_path / "data"))
    for content in (b"first", b"second"):
        path.write_bytes(content)
        own(path, tmp_path, content).run()
        assert (tmp_path / "mine.dat").read_bytes() == content
    with pytest.raises(TsingyError, match="SHA-256 given to Fetch"):
        own(path, tmp_path, b"third").run()
    path.unlink()
    own(path, tmp_path, b"first").run()
    assert (tmp_path / "mine.dat").read_bytes() == b"first"


@pytest.mark.parametrize(
    ("url", "sha256", "cause"),
    [
        ("http://127.0.0.1/a", "", "needs sha256="),
        ("http://127.0.0.1/a", "abc", "needs sha256="),
        ("", "0" * 64, "needs url="),
        ("a.dat", "0" * 64, "needs url="),
        ("", "", "give url= and sha256="),
    ],
)
def test_an_own_file_needs_its_address_and_hash(tmp_path, url, sha256, cause):
    with pytest.raises(TsingyError, match=cause):
        Download("mine.dat", tmp_path, url, sha256)
