"""What a worker must share with the client, so that its results are the client's."""

import io
import pickle
import sys
import tempfile
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache
from importlib.metadata import PackageNotFoundError, version
from pathlib import Path
from typing import Any

from h264dv.flow.host.inputs import OWN_PACKAGES, digest_of_file, digest_of_h264dv
from h264dv.flow.host.system_tools import LIBPYTHON
from h264dv.flow.host.toolchain import REQUIREMENTS, Tool, find_tool
from h264model.errors import InputError

_IN_A_SIMULATION = (
    *("h264dv", "cocotb", "cocotb-bus", "cocotb-coverage", "cocotbext-axi", "pyuvm"),
    *("numpy", "numba", "av", "scikit-video"),
)


@dataclass(frozen=True)
class Site:
    """The client's side."""

    versions: dict[str, str]
    h264dv: str
    tools: Sequence[Tool]  # to unpickle them is to check them
    files: dict[Path, str]
    marks: list[Path]  # new files: a folder that shows them is no mere copy

    def check(self) -> None:
        """Runs on the worker."""
        for name, here in versions().items():
            if here != self.versions[name]:
                raise InputError(f"its {name} is {here}, but the client's {self.versions[name]}")
        if digest_of_h264dv() != self.h264dv:
            raise InputError(f"the code in {OWN_PACKAGES[0].parent} differs from the client's")
        for mark in self.marks:
            if not mark.exists():
                raise InputError(f"{mark.parent}: not on a file system shared with the client")
            try:
                tempfile.TemporaryFile(dir=mark.parent).close()
            except OSError as error:
                raise InputError(f"{mark.parent}: cannot write there: {error.strerror}") from None
        for path, digest in self.files.items():
            if digest_of_file(path) != digest:
                raise InputError(f"{path}: missing, or not the file that the client has")
        LIBPYTHON.require()


def versions() -> dict[str, str]:
    found = {"Python": f"{sys.version_info.major}.{sys.version_info.minor}"}
    for name in _IN_A_SIMULATION:
        try:
            found[name] = version(name)
        except PackageNotFoundError:
            found[name] = "missing"
    return found


def pack(call: object) -> bytes:
    """A pickle in which each tool stands for the reader's own."""
    _Packer(buffer := io.BytesIO()).dump(call)
    return buffer.getvalue()


class _Packer(pickle.Pickler):
    def reducer_override(self, value: object) -> Any:
        if not isinstance(value, Tool):
            return NotImplemented
        (name,) = (name for name, need in REQUIREMENTS.items() if need.program == value.path.name)
        return _own_tool, (name, value.version)


@cache
def _own_tool(name: str, wanted: str) -> Tool:
    """Nothing is installed: a node seldom reaches the internet."""
    tool, program = find_tool(name), REQUIREMENTS[name].program
    if tool is None:
        raise InputError(f"no usable {program} on its PATH or in its H264DV_CACHE_DIR")
    if tool.version != wanted:
        raise InputError(f"its {program} is {tool.version}, but the client's {wanted}")
    return tool
