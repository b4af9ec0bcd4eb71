"""The FuseSoC cores are current, and work alone and as a user's dependencies."""

import sys
from pathlib import Path

import pytest
import yaml

from h264dv.flow.cores.catalog import load_cores
from h264dv.flow.host.toolchain import ensure_tool
from support import ROOT, nightly, run

CORES = {core.name: core for core in load_cores()}
CHIP = """CAPI=2:
name: user:demo:chip:1
filesets:
  rtl: {file_type: verilogSource, files: [chip.v], depend: [%s]}
targets:
  default:
    filesets: [rtl]
    toplevel: chip
    flow: lint
    flow_options: {tool: verilator, verilator_options: [-Wno-PINMISSING]}
"""


@pytest.fixture
def fusesoc(tmp_path):
    """It sees none of the user's own libraries or settings."""
    (config := tmp_path / "fusesoc.conf").write_text(f"[main]\ncache_root = {tmp_path / 'cache'}\n")
    env = ensure_tool("verilator").env() | {"FUSESOC_CORES": "", "XDG_DATA_HOME": str(tmp_path)}
    program = [sys.executable, "-m", "fusesoc.main", "--config", config]
    program += ["--cores-root", ROOT / "fusesoc", "--cores-root", tmp_path / "chip"]
    (tmp_path / "chip").mkdir()
    return lambda *words: run([*program, "run", "--work-root", tmp_path / "work", *words], env=env)


def chip_of(folder, names):
    (folder / "chip/chip.core").write_text(CHIP % ", ".join(f'"h264dv:cores:{n}"' for n in names))
    instances = "".join(f"  {CORES[name].spec.top} u_{name} ();\n" for name in names)
    (folder / "chip/chip.v").write_text(f"module chip;\n{instances}endmodule\n")
    return "user:demo:chip"


def sources_given(folder):
    (description,) = (folder / "work").glob("*.eda.yml")
    files = yaml.safe_load(description.read_text())["files"]
    return sorted(Path(file["name"]).name for file in files if not file.get("is_include_file"))


def sources_of(names):
    return sorted({source.name for name in names for source in CORES[name].sources})


def assert_clean(answer):
    assert answer.status == 0, answer.out + answer.err
    assert "warning" not in (answer.out + answer.err).lower()


def test_the_committed_files_are_current(tmp_path):
    def texts(folder):
        return {path.name: path.read_text() for path in folder.glob("*.core")}

    assert run([sys.executable, ROOT / "scripts/write_fusesoc_cores.py", tmp_path]).status == 0
    assert texts(tmp_path) == texts(ROOT / "fusesoc"), "run scripts/write_fusesoc_cores.py"
    assert {f"{name}.core" for name in CORES} <= texts(tmp_path).keys()


@pytest.mark.parametrize(
    "name", [name if name == "cavld" else pytest.param(name, marks=nightly) for name in CORES]
)
def test_a_core_lints_with_the_sources_of_its_core_toml(fusesoc, tmp_path, name):
    assert_clean(fusesoc("--target", "lint", f"h264dv:cores:{name}"))
    assert sources_given(tmp_path) == sources_of([name])


def test_a_parameter_reaches_the_top_module(fusesoc):
    answer = fusesoc("--target", "lint", "h264dv:cores:sad", "--Range", 0)
    assert answer.status != 0
    assert "Range_must_be_from_1_to_64" in answer.out + answer.err


@pytest.mark.parametrize("names", [["vld", "fastme"], pytest.param(list(CORES), marks=nightly)])
def test_cores_that_share_files_work_in_one_design(fusesoc, tmp_path, names):
    assert_clean(fusesoc(chip_of(tmp_path, names)))
    assert sources_given(tmp_path) == sorted(["chip.v", *sources_of(names)])
