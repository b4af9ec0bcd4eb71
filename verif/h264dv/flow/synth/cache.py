"""Keeps what a tool has made under a digest of what that tool read."""

import shutil
import tempfile
from collections.abc import Callable, Sequence
from pathlib import Path

from h264dv.flow.host.inputs import digest, digest_of_file
from h264dv.flow.host.paths import build_dir
from h264dv.flow.sim.build import locked


def cached(name: str, work: Path, settings: object, make: Callable[[], Sequence[str]]) -> Path:
    """The folder with the files that `make` leaves in `work`, and names.

    `make` may read nothing of the user's but the copies that are in `work` now. So no edit
    can come between the key and the product. The key also holds this package, with its scripts.
    """
    scripts = sorted(file for file in Path(__file__).parent.iterdir() if file.is_file())
    inputs = sorted(file for file in work.iterdir() if file.suffix not in (".log", ".ys"))
    key = digest(settings, [(file.name, digest_of_file(file)) for file in (*scripts, *inputs)])
    folder = build_dir() / "cache" / f"{name}-{key[:20]}"
    folder.parent.mkdir(parents=True, exist_ok=True)
    with locked(folder):
        if not folder.exists():
            products = make()
            with tempfile.TemporaryDirectory(prefix=".partial-", dir=folder.parent) as partial:
                (whole := Path(partial, "whole")).mkdir()
                for product in products:
                    shutil.copy(work / product, whole)
                whole.replace(folder)
    return folder
