"""Reads a `.f` file: the list of sources, include folders and defines that simulators take."""

import os
import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

from h264dv.flow.host.text_file import open_as_saved
from h264dv.flow.host.toml_file import brief
from h264model.errors import InputError

LIST_SUFFIXES = {".f", ".F", ".vc", ".vf", ".flist", ".filelist", ".lst"}

_LARGEST_FILE = 1 << 24
_COMMENT_OR_WORD = re.compile(
    r"""(?://|\#).*|/\*(?s:.*?)(?:\*/|\Z)|(?P<word>(?:\\"|"[^"\n]*"|\S)+)"""
)
_VARIABLE = re.compile(r"\$(?:(\w+)|\{(\w+)\}|\((\w+)\))")
# These ask for what happens anyway: the language, the time unit, or no warnings.
_NO_EFFECT = re.compile(
    r"--?(sv|sverilog|timing|Wno-.*|timescale=1ns/\w+)|-g20\d\d|\+(v2k|sv|\w+ext\+.*)"
)
_WITH_A_VALUE = ("-f", "-F", "-v", "-y", "-incdir", "-define", "-I", "-D")


@dataclass
class FileList:
    lists: list[Path] = field(default_factory=list)  # the file itself, and those that it names
    sources: list[Path] = field(default_factory=list)
    includes: list[Path] = field(default_factory=list)
    libraries: list[Path] = field(default_factory=list)  # folders with a file for each module
    defines: dict[str, str | bool] = field(default_factory=dict)


class _Word(NamedTuple):
    text: str
    file: Path
    line: int

    def refuse(self, cause: str) -> InputError:
        return InputError(f"{self.file}:{self.line}: {brief(self.text)}: {cause}")


def read_file_list(path: Path, core_folder: Path, hdl: Path) -> FileList:
    reader = _Reader(core_folder, hdl)
    reader.read(path, ())
    return reader.found


class _Reader:
    def __init__(self, core_folder: Path, hdl: Path) -> None:
        self.found = FileList()
        self._core_folder = core_folder
        self._variables = {**os.environ, "HDL": str(hdl)}

    def read(self, path: Path, outer: tuple[Path, ...]) -> None:
        if path in self.found.lists:
            return
        self.found.lists.append(path)
        folders = (path.parent, *outer)
        words = _words(path)
        for word in words:
            flag, value = word.text, word
            if flag in _WITH_A_VALUE:
                value = next(words, word)
                if value is word:
                    raise word.refuse("its value is missing")
            elif joined := re.fullmatch(r"(-I|-D|\+incdir\+|\+define\+)(.+)", flag):
                flag, value = joined[1], word._replace(text=joined[2])
            self._take(flag, value, folders)

    def _take(self, flag: str, value: _Word, folders: tuple[Path, ...]) -> None:
        found = self.found
        if flag in ("+incdir+", "+define+"):
            for part in re.findall(r'(?:"[^"]*"|[^+])+', value.text):
                self._take(f"-{flag.strip('+')}", value._replace(text=part), folders)
        elif flag in ("-incdir", "-I"):
            found.includes.append(self._locate(value, folders))
        elif flag in ("-define", "-D"):
            found.defines |= self._define(value)
        elif flag == "-y":
            found.libraries.append(self._locate(value, folders))
        elif flag in ("-f", "-F"):
            self.read(self._locate(value, folders), folders)
        elif flag == "-v" or not flag.startswith(("-", "+")):
            found.sources.append(self._locate(value, folders))
        elif not _NO_EFFECT.fullmatch(flag):
            raise value.refuse("not an option that h264dv takes from a list of files")

    def _define(self, word: _Word) -> dict[str, str | bool]:
        name, has_value, value = word.text.partition("=")
        if not (name.isascii() and name.isidentifier()):
            raise word.refuse("not the name of a macro")
        value = _VARIABLE.sub(lambda found: self._variable(found) or found[0], value)
        return {name: value.replace('\\"', '"') if has_value else True}

    def _locate(self, word: _Word, folders: tuple[Path, ...]) -> Path:
        """Simulators differ on where a path starts, so it must be in just one of those places."""

        def value(found: re.Match[str]) -> str:
            if (text := self._variable(found)) is None:
                raise word.refuse(f"{found[0]} is not set")
            return text

        name = _VARIABLE.sub(value, word.text.replace('"', "").replace("\\", "/"))
        places = (folder / name for folder in (*folders, self._core_folder))
        existing = list(dict.fromkeys(place.resolve() for place in places if place.exists()))
        if not existing:
            raise word.refuse("not found")
        # A folder such as `.` is everywhere, and a list means its own.
        if len(existing) > 1 and not existing[0].is_dir():
            raise word.refuse(f"could be {existing[0]} or {existing[1]}")
        return existing[0]

    def _variable(self, found: re.Match[str]) -> str | None:
        return self._variables.get(found[1] or found[2] or found[3])


def _words(path: Path) -> Iterator[_Word]:
    if not path.is_file() or path.stat().st_size > _LARGEST_FILE:
        raise InputError(f"{path}: not a list of files of at most 16 MiB")
    no_text = InputError(f"{path}: not UTF-8; save the file as UTF-8")
    try:
        with open_as_saved(path, "surrogateescape") as file:
            text = file.read()
    except UnicodeDecodeError:  # UTF-16 that is cut short
        raise no_text from None
    if "\0" in text:
        raise no_text
    line, counted_to = 1, 0
    for found in _COMMENT_OR_WORD.finditer(text):
        line += text.count("\n", counted_to, found.start())
        counted_to = found.start()
        if found["word"] not in (None, "\\"):
            yield _Word(found["word"], path, line)
