"""Public data: from the folder TSINGY_DATA, else from GitHub by commit and hash."""

import csv
import os
import shutil
from pathlib import Path

from tsingy._errors import TsingyError
from tsingy.book._digests import file_digest

_GITHUB = "https://raw.githubusercontent.com"
_unreachable: set[str] = set()  # so that an offline build waits for one time-out, not for each


class Unavailable(Exception):
    """A file that cannot be had now. What needs it is skipped."""


class Download:
    """The step that puts the public file `name` in a chapter's build folder."""

    def __init__(self, name: str, folder: Path) -> None:
        with Path(__file__).with_name("sources.tsv").open(encoding="utf-8") as file:
            table = {row["file"]: row for row in csv.DictReader(file, delimiter="\t")}
        if name not in table:
            import difflib

            (nearest,) = difflib.get_close_matches(name, table, n=1, cutoff=0)
            raise TsingyError(f"{name} is not in sources.tsv; the nearest name is {nearest}")
        self._name, self._facts = name, table[name]
        self._target = folder / Path(name).name

    def __str__(self) -> str:
        return f"Fetch({self._name!r})"

    def signature(self) -> str:
        """The file's hash."""
        return self._facts["sha256"]

    def run(self) -> None:
        """Copy the file, once its hash is right."""
        local = Path(os.environ.get("TSINGY_DATA") or os.devnull, self._name)
        if local.is_file() and file_digest(local) != self.signature():
            raise TsingyError(f"{local} differs from the published file; replace or remove it")
        shutil.copyfile(local if local.is_file() else self._download(), self._target)

    def _download(self) -> str:
        import pooch

        server = (os.environ.get("TSINGY_MIRROR") or _GITHUB).rstrip("/")
        url = "{}/{github_repository}/{commit}/{path}".format(server, **self._facts)
        cached = Path(pooch.os_cache("tsingy"), self._name)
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
                raise TsingyError(f"{url} does not have the SHA-256 in sources.tsv") from None
        raise Unavailable(f"{self._name} is not in TSINGY_DATA and cannot be downloaded ({cause})")
