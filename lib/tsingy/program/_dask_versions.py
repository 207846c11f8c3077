"""Telling when a cluster fails because its Dask or Python is not ours.

Near versions often work together, so nobody is asked until something has gone wrong.
"""

import asyncio
import json
import os
from collections.abc import Mapping
from importlib import import_module, metadata
from typing import Any

_SECONDS = 3


def installed() -> str:
    """The versions of Dask's two packages here; empty if either is absent."""
    try:
        return " and ".join(f"{name} {metadata.version(name)}" for name in ("dask", "distributed"))
    except metadata.PackageNotFoundError:
        return ""


def mismatch(scheduler: str) -> str:
    """A line on the first version at `scheduler` that differs from ours; empty if none is known."""
    try:
        ours = _essentials(import_module("distributed.versions").get_versions())
        if os.path.isfile(scheduler):
            with open(scheduler, "rb") as file:
                scheduler = json.load(file)["address"]
        members = asyncio.run(asyncio.wait_for(_ask(scheduler), _SECONDS))
        for member, versions in members.items():
            for name, theirs in _essentials(versions).items():
                if theirs != ours[name]:
                    return (
                        f"{member} has {name} {theirs} but this program has {ours[name]}; "
                        "install the same version on both"
                    )
    except Exception:  # it is gone, or too different even to say
        return ""
    return ""


async def _ask(address: str) -> dict[str, Any]:
    """By bare messages, which outlast changes that break a client."""
    distributed = import_module("distributed")
    security = distributed.Security().get_connection_args("client")
    async with distributed.rpc(address, connection_args=security) as scheduler:
        members = {f"the scheduler at {address}": await scheduler.versions()}
        workers = await scheduler.broadcast(msg={"op": "versions"}, on_error="ignore")
    return members | {f"the worker at {name}": versions for name, versions in workers.items()}


def _essentials(versions: Mapping[str, Any]) -> dict[str, str]:
    packages = versions["packages"]
    python = ".".join(versions["host"]["python"].split(".")[:2])
    return {"Dask": packages["dask"], "distributed": packages["distributed"], "Python": python}
