"""Public data: from the folder TSINGY_DATA, else from GitHub or a user's own address."""

import csv
import os
import re
import shutil
from collections.abc import Iterable
from pathlib import Path
from urllib.parse import urlsplit

from tsingy._errors import TsingyError
from tsingy.book._digests import file_digest
from tsingy.io._pending import write_whole

_GITHUB = "https://raw.githubusercontent.com"
_unreachable: set[str] = set()  # so that an offline build waits for one time-out, not for each


class Unavailable(Exception):
    """Something that cannot be had now. What needs it is skipped.

    `cause` is the reason without a file's name, so that steps with one cause are named together.
    """

    def __init__(self, reason: str, cause: str = "") -> None:
        super().__init__(reason)
        self.cause = cause or reason


def sources() -> dict[str, dict[str, str]]:
    """Where each listed file comes from, by its name."""
    with Path(__file__).with_name("sources.tsv").open(encoding="utf-8") as file:
        return {row["file"]: row for row in csv.DictReader(file, delimiter="\t")}


def _nearest(name: str, names: Iterable[str]) -> str:
    import difflib

    return difflib.get_close_matches(name, names, n=1, cutoff=0)[0]


def _listed(name: str) -> dict[str, str]:
    table = sources()
    if name not in table:
        raise TsingyError(
            f"{name} is not in sources.tsv; the nearest name is {_nearest(name, table)}; "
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
        """Copy the file."""
        shutil.copyfile(self.find(), self._target)

    def find(self) -> Path:
        """A copy on this machine whose hash is right."""
        local = Path(os.environ.get("TSINGY_DATA") or os.devnull, self._name)
        sound = local.is_file() and file_digest(local) == self.signature()
        # A name that a user chose may be another file's there.
        if local.is_file() and not sound and "url" not in self._facts:
            raise TsingyError(f"{local} differs from the published file; replace or remove it")
        return local if sound else Path(self._download())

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
        absent = f"not in TSINGY_DATA and cannot be downloaded ({cause})"
        raise Unavailable(f"{self._name} is {absent}", f"the data are {absent}")


def fetch_here(name: str) -> str:
    """Put a listed file, named with or without its folder, in the working folder, and say so."""
    table = sources()
    names = {Path(one).name: one for one in table} | {one: one for one in table}
    if name not in names:
        raise TsingyError(
            f"{name} is not a listed file; the nearest name is {_nearest(name, names)}, "
            "and tsingy fetch alone lists them"
        )
    facts, target = table[names[name]], Path(Path(name).name)
    if target.exists():
        if file_digest(target) != facts["sha256"]:
            raise TsingyError(f"{target} exists and is not the published file; move it away first")
        return f"{target} is here already"
    try:
        found = Download(names[name], Path()).find()
    except Unavailable as reason:
        address = "{}/{github_repository}/{commit}/{path}".format(_GITHUB, **facts)
        raise TsingyError(f"{reason}; it is published at {address}") from None
    write_whole(str(target), found.read_bytes())
    return f"Wrote {target}, which {facts['github_repository']} publishes on GitHub"
