"""Which clusters may be used. Whoever reaches a port of Dask can run code as its owner."""

import ipaddress
import re
from collections.abc import Iterable
from typing import Any

import distributed

from h264model.errors import InputError

_ADDRESS = re.compile(
    r"(?:(?P<scheme>\w+)://)?(?P<host>[\w.-]+|\[[\da-fA-F:]+\]):(?P<port>\d{1,5})", re.ASCII
)
_SEE_DOCS = "docs/farm.md has recipes that make certificates"


def checked_address(given: str) -> str:
    """The address to connect to. Only its text is judged: no name is looked up."""
    parts = _ADDRESS.fullmatch(given)
    if not (parts and parts["scheme"] in (None, "tcp", "tls") and 0 < int(parts["port"]) < 2**16):
        raise InputError(f"--scheduler {given!r}: write tls://HOST:PORT or tcp://127.0.0.1:PORT")
    if parts["scheme"] == "tls":
        return given
    # A resolver may send even this name elsewhere, and Dask's default scheme is a setting.
    host = "127.0.0.1" if parts["host"].lower() == "localhost" else parts["host"]
    if not _is_loopback(host):
        raise InputError(
            f"--scheduler {given}: off the loopback only TLS is taken, as tls://HOST:PORT, "
            f"since whoever reaches a plain scheduler can run code as you; {_SEE_DOCS}"
        )
    return f"tcp://{host}:{parts['port']}"


def security_for(address: str) -> Any:
    """With these, Dask checks the scheduler's certificate and shows the client's."""
    try:
        security = distributed.Security()  # type: ignore[no-untyped-call]
        context = security.get_connection_args("client")["ssl_context"]  # type: ignore[no-untyped-call]
    except (OSError, ValueError, TypeError) as error:
        raise InputError(
            f"{address}: the certificate or key under distributed.comm.tls in Dask's "
            f"configuration cannot be read: {error}"
        ) from None
    if address.startswith("tls://") and context is None:
        raise InputError(
            f"{address}: TLS needs a certificate, and Dask's configuration lacks ca-file or "
            f"client.cert under distributed.comm.tls; is DASK_CONFIG set? {_SEE_DOCS}"
        )
    if security.require_encryption and not address.startswith("tls://"):
        raise InputError(f"{address}: Dask's configuration requires TLS; write tls://HOST:PORT")
    return security


def refuse_open_ports(role: str, addresses: Iterable[str]) -> None:
    """A cluster that was reached on the loopback may listen on the network too."""
    for address in addresses:
        scheme, _, place = address.partition("://")
        if scheme not in ("tls", "inproc") and not _is_loopback(place.rpartition(":")[0]):
            raise InputError(
                f"{role} {address}: it listens off the loopback without TLS, where anyone can "
                f"run code as you; stop it. {_SEE_DOCS}"
            )


def _is_loopback(host: str) -> bool:
    try:
        return ipaddress.ip_address(host.strip("[]")).is_loopback
    except ValueError:
        return False
