"""Makes the certificate and the settings of a Dask cluster that only its owner can enter.

`python -m h264dv.certificates` prints a new folder for DASK_CONFIG. See docs/farm.md.
"""

import os
import shlex
import shutil
import sys
import tempfile
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import Any

import yaml

from h264dv.flow.host.paths import build_dir

_CERTIFICATE, _KEY = "certificate.pem", "key.pem"
_PRELOAD = "h264dv.flow.cluster_preload"
_HTTP_ADDRESS = "127.0.0.1:0"  # for the moment before the preload closes it


def make_certificates() -> Path:
    """In the build folder, which every worker sees. The certificate is its own authority."""
    from distributed import Security  # here, so that a missing extra gets one line

    pair = Security.temporary()  # type: ignore[no-untyped-call]
    build_dir().mkdir(parents=True, exist_ok=True)
    folder = Path(tempfile.mkdtemp(prefix=".tls-", dir=build_dir()))
    files = {
        _CERTIFICATE: pair.tls_client_cert,
        _KEY: pair.tls_client_key,
        "tls.yaml": yaml.safe_dump(_settings(folder)),
    }
    for name, text in files.items():
        (folder / name).touch(mode=0o600, exist_ok=False)
        (folder / name).write_text(text)
    return folder


@contextmanager
def temporary_certificates() -> Iterator[dict[str, Any]]:
    """The arguments for a cluster of dask-jobqueue. An h264dv started in the block can enter it."""
    with ExitStack() as stack:
        folder = make_certificates()
        stack.callback(shutil.rmtree, folder, ignore_errors=True)
        stack.enter_context(_as_dask_config(folder))
        # A batch system may not pass on the environment, and dask-jobqueue quotes nothing.
        worker_options = {
            "--tls-ca-file": str(folder / _CERTIFICATE),
            "--tls-cert": str(folder / _CERTIFICATE),
            "--tls-key": str(folder / _KEY),
            "--preload": _PRELOAD,
            "--dashboard-address": _HTTP_ADDRESS,
        }
        words = [shlex.quote(word) for option in worker_options.items() for word in option]
        yield {
            "protocol": "tls://",
            "scheduler_options": {"dashboard": False, "dashboard_address": _HTTP_ADDRESS},
            "worker_extra_args": [*words, "--no-dashboard"],
        }


def _settings(folder: Path) -> dict[str, Any]:
    certificate, key = str(folder / _CERTIFICATE), str(folder / _KEY)
    roles = {role: {"cert": certificate, "key": key} for role in ("scheduler", "worker", "client")}
    no_http = {role: {"preload": [_PRELOAD]} for role in ("scheduler", "worker")}
    comm = {"require-encryption": True, "tls": {"ca-file": certificate, **roles}}
    return {"distributed": {"comm": comm, **no_http}}


@contextmanager
def _as_dask_config(folder: Path) -> Iterator[None]:
    """For this process, and for those that it starts."""
    import dask.config

    before = os.environ.get("DASK_CONFIG")
    os.environ["DASK_CONFIG"] = str(folder)
    merged = dask.config.merge(dask.config.config, _settings(folder))
    try:
        with dask.config.set(distributed=merged["distributed"]):
            yield
    finally:
        if before is None:
            del os.environ["DASK_CONFIG"]
        else:
            os.environ["DASK_CONFIG"] = before


if __name__ == "__main__":
    try:
        print(make_certificates())
    except (ImportError, OSError) as error:
        print(f"h264dv: no certificates were made: {error}", file=sys.stderr)
        sys.exit(2)
