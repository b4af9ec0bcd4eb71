"""Our benches in examples/outside, on RTL that nobody here wrote."""

import re
import shutil

import pytest

from support import ROOT, edit, needs, nightly, slow, target

HDL = ROOT / "build/logikbench/logikbench/benchmarks"
pytestmark = [slow, needs("logikbench, which `make outside` installs,", HDL.exists())]

# the file, its right text, a wrong one, and the bucket
BUGS = {
    "sha256": ("blocks/sha256/rtl/sha256_k_constants.v", "c67178f2", "c67178f3", "wrong value"),
    "ethmac": ("blocks/ethmac/rtl/axis_gmii_rx.v", "== ~crc_next", "!= crc_next", "wrong user"),
    "axiram": ("blocks/axiram/rtl/axiram.v", " && s_axil_wstrb[i]", "", "wrong register"),
    "dma": ("blocks/dma/rtl/dma_write.v", "<= addr;", "<= addr + 8;", "wrong write"),
    "fifoasync": ("memory/fifoasync/rtl/fifoasync.v", "wr_en && !full", "wr_en", "wrong data"),
}
WAIVERS = {
    "answer_after_request": ("axiram", "answer before the request"),
    "wvalid_before_awready": ("dma", "WVALID waits for AWREADY"),
    "burst_in_4k": ("dma", "burst across 4 KiB"),
}
SIMULATORS = ["icarus/batch", "verilator/batch"]


def regress(h264dv, name, *more, hdl=HDL, cores=ROOT / "examples/outside"):
    return h264dv("regress", "--cores", cores, "--core", name, "--hdl", hdl, "--seed", 1, *more)


def edited(folder, file, *texts):
    """A copy of the one core that has this file."""
    rtl = (HDL / file).parent
    shutil.copytree(rtl, folder / rtl.relative_to(HDL))
    for old, new in zip(texts[::2], texts[1::2], strict=True):
        edit(folder / file, old, new)
    return folder


@pytest.mark.parametrize("on", SIMULATORS)
@pytest.mark.parametrize("name", BUGS)
def test_it_passes(h264dv, name, on):
    regress(h264dv, name, *target(on)).passed()


@nightly
@pytest.mark.parametrize("name", BUGS)
def test_it_passes_everywhere_on_more_seeds(h264dv, name):
    regress(h264dv, name, "--seeds", 3).passed()


@pytest.mark.parametrize("on", ["icarus/batch", pytest.param("verilator/batch", marks=nightly)])
@pytest.mark.parametrize("name", BUGS)
def test_a_planted_bug_fails(h264dv, tmp_path, name, on):
    *bug, bucket = BUGS[name]
    assert bucket in regress(h264dv, name, *target(on), hdl=edited(tmp_path, *bug)).buckets


@pytest.mark.parametrize("rule", WAIVERS)
def test_each_waiver_is_needed(h264dv, tmp_path, rule):
    name, bucket = WAIVERS[rule]
    toml = shutil.copytree(ROOT / "examples/outside" / name, tmp_path / name) / "core.toml"
    waiver = rf'\[\[protocol_waivers\]\]\nrule = "{rule}"\n.*\n'
    toml.write_text(re.sub(waiver, "", toml.read_text()))
    assert regress(h264dv, name, *target("icarus/batch"), cores=toml).buckets == [bucket]


def test_fifoasync_fails_where_a_pointer_wraps_until_that_is_mended(h264dv, tmp_path):
    job = ["--level", "nightly", "--test", "wraps", *target("icarus/batch")]
    assert regress(h264dv, "fifoasync", *job).status == 1
    hdl = edited(tmp_path, file := BUGS["fifoasync"][0])
    (hdl / file).write_text(re.sub(r"\+ 1\b(?!')", "+ 1'b1", (hdl / file).read_text()))
    regress(h264dv, "fifoasync", *job, hdl=hdl).passed()
