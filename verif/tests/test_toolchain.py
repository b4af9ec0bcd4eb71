"""Finding and installing tools, with stand-ins for the tools and for the installer."""

import pytest

from h264dv.flow.host import toolchain


def fake_icarus(folder, version):
    folder.mkdir(parents=True, exist_ok=True)
    (folder / "iverilog").write_text(f"#!/bin/sh\necho Icarus Verilog version {version}\n")
    (folder / "iverilog").chmod(0o755)


@pytest.fixture(autouse=True)
def installs(tmp_path, monkeypatch):
    def install(need, prefix):
        done.append(sorted(path.name for path in prefix.glob("*")))
        fake_icarus(prefix / "bin", "13.0")

    done = []
    monkeypatch.setenv("H264DV_CACHE_DIR", str(tmp_path / "cache"))
    monkeypatch.setenv("PATH", str(tmp_path / "bin"))
    monkeypatch.setattr(toolchain, "_install", install)
    return done


def test_a_tool_on_path_is_used_if_new_enough(tmp_path, installs):
    fake_icarus(tmp_path / "bin", "14.0")
    assert (toolchain.ensure_tool("icarus").path, installs) == (tmp_path / "bin/iverilog", [])


def test_an_old_tool_is_passed_over_and_ours_installed_once(tmp_path, installs):
    fake_icarus(tmp_path / "bin", "9.9")
    assert [toolchain.ensure_tool("icarus").version for _ in range(2)] == ["13.0", "13.0"]
    assert len(installs) == 1


def test_an_interrupted_install_heals(monkeypatch, installs):
    def interrupted(need, prefix):
        fake_icarus(prefix / "bin", "13.0")
        raise KeyboardInterrupt

    with monkeypatch.context() as patch:
        patch.setattr(toolchain, "_install", interrupted)
        with pytest.raises(KeyboardInterrupt):
            toolchain.ensure_tool("icarus")
    assert toolchain.find_tool("icarus") is None
    assert toolchain.ensure_tool("icarus").version == "13.0"
    assert installs == [[]]  # into an empty folder


def test_a_damaged_install_heals(installs):
    toolchain.ensure_tool("icarus").path.unlink()
    assert toolchain.ensure_tool("icarus").path.exists()


def test_doctor_tells_what_is_missing_and_installs_nothing(h264dv, tmp_path, installs):
    fake_icarus(tmp_path / "bin", "11.0")
    missing = h264dv("doctor").passed()["missing"]
    assert "is 11.0, older than" in missing["icarus"]
    assert "not on PATH" in missing["verilator"]
    assert missing["GTKWave"].endswith("sudo apt-get install gtkwave")
    assert installs == []
