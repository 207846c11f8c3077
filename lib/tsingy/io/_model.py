"""Reading a picking model's file."""

from typing import TYPE_CHECKING

from tsingy._errors import TsingyError

if TYPE_CHECKING:
    from tsingy.picking import Model


def read_model(path: str) -> "Model":
    """The model in `path`. Of any other file, however large, only the start is read."""
    from tsingy.picking._model import MAGIC, Model

    try:
        with open(path, "rb") as file:
            start = file.read(len(MAGIC))
            return Model.from_bytes(start + file.read() if start == MAGIC else start)
    except OSError as error:
        raise TsingyError(f"cannot read model={path}: {error.strerror}; check the name") from error
    except TsingyError as error:
        raise TsingyError(f"model={path}: {error}") from error
