"""Reads a user's TOML file, however it was saved, and checks it against a model."""

import re
import tomllib
from pathlib import Path
from typing import Any, TypeVar

from pydantic import BaseModel, ValidationError

from h264dv.flow.host.text_file import encoding_of
from h264model.errors import InputError

_LARGEST_FILE = 1 << 20
# tomllib's time and memory grow with the square of a key's parts.
_LONG_KEY = re.compile(r"""(?:\.[ \t]*+(?:[\w-]++|"(?:[^"\\\n]|\\.)*+"|'[^'\n]*+')[ \t]*+){64}""")
_Model = TypeVar("_Model", bound=BaseModel)


def read_toml(path: Path, model: type[_Model], version: int) -> _Model:
    with path.open("rb") as file:
        data = file.read(_LARGEST_FILE + 1)
    if len(data) > _LARGEST_FILE:
        raise InputError(f"{path}: past the limit of 1 MiB")
    try:
        text = data.decode(encoding_of(data))
        if key := _LONG_KEY.search(text):
            line = text.count("\n", 0, key.start()) + 1
            raise InputError(f"{path}: line {line} has a key of more than 64 parts")
        repr(table := tomllib.loads(text))  # a hex number may be too long to print
    except UnicodeDecodeError as error:
        line = data.count(b"\n", 0, error.start) + 1
        raise InputError(f"{path}: line {line} is not UTF-8; save the file as UTF-8") from None
    except (tomllib.TOMLDecodeError, RecursionError) as error:
        raise InputError(f"{path}: not valid TOML: {brief(str(error))}") from None
    except ValueError:
        raise InputError(f"{path}: a number has too many digits") from None
    return validated(path, table, model, version)


def validated(path: Path, table: dict[str, Any], model: type[_Model], version: int) -> _Model:
    if isinstance(table.get("format"), int) and table["format"] != version:
        raise InputError(
            f"{path}: format {brief(str(table['format']))}; this h264dv reads {version}"
        )
    try:
        return model.model_validate(table)
    except ValidationError as error:
        first = min(error.errors(), key=lambda each: each["type"] != "extra_forbidden")
        cause = "unknown key" if first["type"] == "extra_forbidden" else first["msg"]
        place = brief(".".join(map(str, first["loc"])))
        parts = [str(path), place, cause.removeprefix("Value error, ")]
        raise InputError(": ".join(filter(None, parts))) from None
    except (OverflowError, RecursionError):  # from `re`, and pydantic lets them through
        raise InputError(f"{path}: a regular expression is too large") from None


def brief(text: str) -> str:
    """Text that comes from a file, made fit for a message of one line."""
    text = text if len(text) <= 120 else f"{text[:70]}...{text[-47:]}"
    return "".join(each if each.isprintable() else "?" for each in text)
