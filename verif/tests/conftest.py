import os
import shutil

import pytest

pytest.register_assert_rewrite("support")

from h264dv.cli.main import main  # noqa: E402
from small_library import write_library  # noqa: E402
from support import EXAMPLE, NIGHTLY, PROGRAM, ROOT, SUFFIXES, Answer, UserCore, run  # noqa: E402


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport():
    """CI installs every tool, so there a test that lacks one fails."""
    report = yield
    if report.skipped and os.environ.get("H264DV_NO_SKIPS") and NIGHTLY not in str(report.longrepr):
        report.outcome, report.longrepr = "failed", f"CI may not skip this test: {report.longrepr}"
    return report


def pytest_collection_modifyitems(config, items):
    if os.environ.get("LEVEL") not in ("ci", "nightly"):
        config.hook.pytest_deselected(items=[i for i in items if i.get_closest_marker("slow")])
        items[:] = [item for item in items if not item.get_closest_marker("slow")]


@pytest.fixture(autouse=True)
def build_dir(tmp_path, monkeypatch):
    """Each test has its own runs, and all share the checkout's cache of builds."""
    folder, cache = tmp_path / "build", ROOT / "build" / "cache"
    cache.mkdir(parents=True, exist_ok=True)
    folder.mkdir()
    (folder / "cache").symlink_to(cache)
    monkeypatch.setenv("H264DV_BUILD_DIR", str(folder))
    for name in ("DISPLAY", "WAYLAND_DISPLAY", "MAKEFLAGS", "MAKELEVEL"):
        monkeypatch.delenv(name, raising=False)
    monkeypatch.chdir(tmp_path)
    return folder


@pytest.fixture
def h264dv(capsys):
    def call(*words):
        status = main([*map(str, words), "--json"])
        return Answer(status, *capsys.readouterr())

    return call


@pytest.fixture
def core(tmp_path):
    return UserCore(tmp_path)


@pytest.fixture(scope="session")
def _exported(tmp_path_factory):
    folder = tmp_path_factory.mktemp("exported")
    (cache := ROOT / "build" / "cache").mkdir(parents=True, exist_ok=True)
    (folder / "cache").symlink_to(cache)
    for name in SUFFIXES:
        options = [*EXAMPLE, "--core", "packet_sum", "--format", name, "-o", folder / "patterns"]
        env = os.environ | {"H264DV_BUILD_DIR": str(folder)}
        assert run([*PROGRAM, "vectors", "export", *options], env=env).status == 0
    return folder / "patterns"


@pytest.fixture
def patterns(_exported, tmp_path):
    """The test `random` of examples/packet_sum, in each format."""
    folder = shutil.copytree(_exported, tmp_path / "내 패턴")
    return {name: folder / f"packet_sum_random{suffix}" for name, suffix in SUFFIXES.items()}


@pytest.fixture
def small_library(tmp_path):
    """The options that stand in for the OSU cells, which only root can install."""
    return ["--liberty", write_library(tmp_path / "small.lib")]


@pytest.fixture
def hdl(tmp_path):
    return shutil.copytree(ROOT / "hdl", tmp_path / "hdl")
