import functools
import hashlib
import http.server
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
