"""Public data: from the folder TSINGY_DATA, else from GitHub or a user's own address."""

import csv
import os
import re
import shutil
from pathlib import Path
from urllib.parse import urlsplit

from tsingy._errors import TsingyError
from tsingy.book._digests import file_digest

_GITHUB = "https://raw.githubusercontent.com"
_unreachable: set[str] = set()  # so that an offline build waits for one time-out, not for each


class Unavailable(Exception):
    """A file that cannot be had now. What needs it is skipped."""


def _listed(name: str) -> dict[str, str]:
    with Path(__file__).with_name("sources.tsv").open(encoding="utf-8") as file:
        table = {row["file"]: row for row in csv.DictReader(file, delimiter="\t")}
    if name not in table:
        import difflib

        (nearest,) = difflib.get_close_matches(name, table, n=1, cutoff=0)
        raise TsingyError(
            f"{name} is not in sources.tsv; the nearest name is {nearest}; "
            "for a file of your own, give url= and sha256="
        )
    return table[name]


def _own(name: str, url: str, sha256: str) -> dict[str, str]:
    if not re.match(r"https?://[^/\s]", url):
        raise TsingyError(f"Fetch needs url= for {name}, starting with http:// or https://")
    sha256 = sha256.lower().removeprefix("sha256:")
    if not re.fullmatch("[0-9a-f]{64}", sha256):
        raise TsingyError(f"Fetch needs sha256= for {name}: the 64 digits that sha256sum prints")
    return {"url": url, "sha256": sha256}


class Download:
    """The step that puts the file `name`, a listed one or that at `url`, in a build folder."""

    def __init__(self, name: str, folder: Path, url: str = "", sha256: str = "") -> None:
        self._name = name
        self._facts = _own(name, url, sha256) if url or sha256 else _listed(name)
        self._target = folder / Path(name).name

    def __str__(self) -> str:
        return f"Fetch({self._name!r})"

    def signature(self) -> str:
        """The file's hash."""
        return self._facts["sha256"]

    def run(self) -> None:
        """Copy the file, once its hash is right."""
        local = Path(os.environ.get("TSINGY_DATA") or os.devnull, self._name)
        sound = local.is_file() and file_digest(local) == self.signature()
        # A name that a user chose may be another file's there.
        if local.is_file() and not sound and "url" not in self._facts:
            raise TsingyError(f"{local} differs from the published file; replace or remove it")
        shutil.copyfile(local if sound else self._download(), self._target)

    def _download(self) -> str:
        import pooch

        if url := self._facts.get("url"):
            cached, stated = Path(pooch.os_cache("tsingy"), self.signature()), "given to Fetch"
        else:
            mirror = (os.environ.get("TSINGY_MIRROR") or _GITHUB).rstrip("/")
            url = "{}/{github_repository}/{commit}/{path}".format(mirror, **self._facts)
            cached, stated = Path(pooch.os_cache("tsingy"), self._name), "in sources.tsv"
        server = urlsplit(url).netloc
        cause = "offline"
        if server not in _unreachable or cached.exists():
            cached.parent.mkdir(parents=True, exist_ok=True)
            pooch.get_logger().setLevel("WARNING")
            try:
                downloader = pooch.HTTPDownloader(timeout=20)
                known = f"sha256:{self.signature()}"
                return str(pooch.retrieve(url, known, cached.name, cached.parent, None, downloader))
            except OSError as error:
                if not hasattr(error, "response"):  # the disk's fault, not the network's
                    raise
                if error.response is None:
                    _unreachable.add(server)
                else:
                    cause = f"HTTP {error.response.status_code}"
            except ValueError:
                raise TsingyError(f"{url} does not have the SHA-256 {stated}") from None
        raise Unavailable(f"{self._name} is not in TSINGY_DATA and cannot be downloaded ({cause})")
