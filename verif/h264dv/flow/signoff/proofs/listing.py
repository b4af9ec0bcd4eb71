"""The proofs that a core lists: its own, and those that it takes from ours."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Literal

from h264dv.flow.cores.catalog import Core, require_known
from h264dv.flow.cores.core_file import CORE_FORMAT, Proof
from h264dv.flow.cores.layout import expand, with_headers
from h264dv.flow.host.paths import BENCHES_DIR, HDL_DIR
from h264dv.flow.host.toml_file import read_toml
from h264dv.toml_table import Table
from h264model.errors import InputError

SHARED_FILE = BENCHES_DIR / "formal" / "proofs.toml"


class _SharedFile(Table):
    format: Literal[1]
    proofs: list[Proof]


@dataclass(frozen=True)
class Listed:
    spec: Proof
    harness: list[Path]


def listed_proofs(core: Core) -> list[Listed]:
    shared = {each.name: each for each in read_toml(SHARED_FILE, _SharedFile, CORE_FORMAT).proofs}
    where = f"{core.path}: [[proofs]]: "
    found = []
    for entry in core.spec.proofs:
        if isinstance(entry, Proof):
            found.append(_resolve(entry, core.path))
        else:
            require_known("shared proof", entry.shared, shared, where)
            found += [_resolve(shared[name], SHARED_FILE) for name in entry.shared]
    names = [each.spec.name for each in found]
    if twice := [name for name in names if names.count(name) > 1]:
        raise InputError(f"{where}{twice[0]} is listed twice")
    return found


def proof_files(cores: Sequence[Core]) -> Iterator[Path]:
    """What proofs read beside the RTL."""
    for core in cores:
        for proof in listed_proofs(core):
            yield from with_headers(proof.harness, core.includes)


def _resolve(proof: Proof, table: Path) -> Listed:
    if any(entry.startswith("$HDL") for entry in proof.harness):
        raise InputError(f"{table}: the harness of {proof.name} is no RTL, so not under $HDL")
    files = [file for entry in proof.harness for file in expand(entry, table, HDL_DIR)]
    return Listed(proof, list(dict.fromkeys(files)))
