"""A preload for Dask's scheduler and workers, which serve HTTP to anyone, dashboard or not."""

from typing import Any


def dask_setup(server: Any) -> None:
    server.http_server.stop()
