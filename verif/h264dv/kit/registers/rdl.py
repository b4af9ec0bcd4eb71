"""Reads a register map from SystemRDL."""

from pathlib import Path
from typing import Any

from systemrdl.compiler import RDLCompiler
from systemrdl.messages import MessagePrinter, RDLCompileError, Severity
from systemrdl.node import AddrmapNode, FieldNode, RegNode
from systemrdl.source_ref import DetailedFileSourceRef, SourceRefBase

from h264dv.kit.registers.map import Register, RegisterField
from h264model.errors import InputError

MOST_REGISTERS = 100_000
_LARGEST_FILE = 1 << 22
_ON_WRITE = {
    **{"woclr": "W1C", "woset": "W1S", "wot": "W1T", "wclr": "WC", "wset": "WS"},
    **{"wzc": "W0C", "wzs": "W0S", "wzt": "W0T"},
}
_ON_READ = {"rclr": "RC", "rset": "RS"}
_ACCESSES = {
    *("RO", "RW", "RC", "RS", "WRC", "WRS", "WO", "W1", "WO1", *_ON_WRITE.values()),
    *("WSRC", "WCRS", "W1SRC", "W1CRS", "W0SRC", "W0CRS"),
}


class _FirstError(MessagePrinter):
    text = ""

    def print_message(self, severity: Severity, text: str, src_ref: SourceRefBase | None) -> None:
        if severity >= Severity.ERROR and not self.text:
            self.text = text
            if isinstance(src_ref, DetailedFileSourceRef):
                self.text = f"{src_ref.path}:{src_ref.line}: {text}"


def compile_map(path: Path) -> tuple[AddrmapNode, list[Path]]:
    """Its last addrmap, and all the files that it is made of."""
    if not path.is_file():
        raise InputError(f"{path}: no such register map")
    if path.stat().st_size > _LARGEST_FILE:
        raise InputError(f"{path}: past the limit of 4 MiB")
    compiler = RDLCompiler(message_printer=(printer := _FirstError()))
    try:
        included = compiler.compile_file(str(path)).included_files
        return compiler.elaborate().top, [path, *sorted(map(Path, included))]
    except RDLCompileError as error:
        cause = printer.text or str(error)
        raise InputError(cause if cause.startswith("/") else f"{path}: {cause}") from None
    except UnicodeDecodeError:
        raise InputError(f"{path}: not UTF-8; save the file as UTF-8") from None


def registers_of(top: AddrmapNode, path: Path) -> list[Register]:
    """By address. One in an array or a group has the group's name before its own."""
    found: list[Register] = []
    for node in top.descendants(unroll=True):
        if isinstance(node, RegNode) and not node.is_virtual:
            if len(found) == MOST_REGISTERS:
                raise InputError(f"{path}: past the limit of {MOST_REGISTERS:,} registers")
            name = node.get_rel_path(top, hier_separator="_", array_suffix="_{index:d}")
            fields = [_field(each, path) for each in node.fields()]
            bits = node.get_property("regwidth")
            found.append(Register(name, node.absolute_address, bits, _meaning(node), fields))
    return sorted(found, key=lambda register: register.address)


def _field(field: FieldNode, path: Path) -> RegisterField:
    reset = field.get_property("reset")
    if (access := _access(field)) not in _ACCESSES:
        raise InputError(f"{path}: {field.get_path()}: pyuvm has no access like this field's")
    return RegisterField(
        name=field.inst_name,
        low=field.low,
        bits=field.width,
        access=access,
        reset=reset if isinstance(reset, int) else None,
        volatile=field.is_volatile,
        compared=not any(_inherited("dontcompare", field)),
        tested=not any(_inherited("donttest", field)),
        meaning=_meaning(field),
    )


def _inherited(name: str, field: FieldNode) -> list[Any]:
    node: Any = field
    values = []
    while node.parent is not None:
        values.append(node.get_property(name))
        node = node.parent
    return values


def _access(field: FieldNode) -> str:
    software = field.get_property("sw").name
    on_read, on_write = field.get_property("onread"), field.get_property("onwrite")
    read = _ON_READ.get(on_read.name, "?") if on_read else ""
    write = _ON_WRITE.get(on_write.name, "?") if on_write else ""
    if software in ("w", "w1", "rw1"):
        return {"w": "WO", "w1": "WO1", "rw1": "W1"}[software]
    if software == "r":
        return read or "RO"
    return (write or "W") + read if read else write or "RW"


def _meaning(node: RegNode | FieldNode) -> str:
    return " ".join((node.get_property("desc") or "").split())
