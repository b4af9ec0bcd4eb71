"""Only the files that export wrote can pass, however they were saved since."""

import shutil

import pytest

from h264dv.flow.cores.catalog import load_cores
from h264dv.flow.cores.design import elaborate
from h264dv.tester.manifest import file_hash, read_beats, write_manifest
from h264dv.tester.pattern import Pattern, find_patterns, rtl_hash
from h264dv.tester.pins import Run
from h264model.errors import InputError
from support import EXAMPLE, SUFFIXES, UserCore, edit, vectors_of


@pytest.mark.parametrize("name", SUFFIXES)
def test_a_gutted_pattern_is_refused_by_each_command(h264dv, patterns, tmp_path, name):
    pattern, vectors = Pattern(path := patterns[name]), vectors_of(patterns[name])[:6]
    pattern.manifest.cycles = 6
    pattern.format.write(path, pattern.manifest, [Run(1, states) for states in vectors])
    (tmp_path / "log.csv").write_text("cycle,pin,result\n5,sum_vld,PASS\n")
    for command in (["replay", path], ["grade", path], ["explain", path, "log.csv"]):
        refusal = h264dv("vectors", *command, *EXAMPLE).refusal
        assert ("ends before" if name == "vcd" else "it has 6 vectors, not 1,893") in refusal


@pytest.mark.parametrize("name", SUFFIXES)
def test_a_pattern_with_its_data_masked_does_not_pass(h264dv, patterns, name):
    pattern = Pattern(path := patterns[name])
    runs = [Run(count, f"{states[:16]}{'X' * 13}") for count, states in pattern.runs()]
    pattern.format.write(path, pattern.manifest, runs)
    changed = pattern.format.files(path)[-1]
    for command in ("replay", "grade"):
        assert f"{changed} was edited" in h264dv("vectors", command, path, *EXAMPLE).refusal
    assert h264dv("vectors", "replay", path, *EXAMPLE, "--edited").passed()["warnings"]


@pytest.mark.parametrize("name", SUFFIXES)
@pytest.mark.parametrize(
    ("encoding", "newline"), [("utf-8", "\r\n"), ("utf-8-sig", "\n"), ("utf-16", "\r\n")]
)
def test_saving_it_again_is_no_edit(patterns, name, encoding, newline):
    pattern = Pattern(path := patterns[name])
    for file in (*pattern.format.files(path), pattern.manifest_path):
        file.write_text(f"{file.read_text()}\n", encoding, newline=newline)
    assert Pattern(path).warnings() == []


def test_a_manifest_that_vouches_for_nothing_is_refused(h264dv, patterns):
    manifest = Pattern(path := patterns["avc"]).manifest_path
    whole = manifest.read_text()
    manifest.write_text(whole[:-40])
    assert "not a manifest" in h264dv("vectors", "replay", path, *EXAMPLE).refusal
    manifest.write_text(whole.replace(f'"{file_hash(path)}"', ""))
    assert "a hash for each file" in h264dv("vectors", "replay", path, *EXAMPLE).refusal


@pytest.mark.parametrize(
    "lost",
    [
        [".stil"],
        [".stil.json"],
        [".txt.json"],
        [".txt", ".txt.json"],
        [".txt.json", ".expected.csv"],
    ],
)
def test_a_folder_that_lost_a_file_is_refused(patterns, lost):
    folder = patterns["stil"].parent
    (folder / "notes.txt").write_text("no pattern")
    assert len(find_patterns([folder])) == len(SUFFIXES)
    for suffix in lost:
        (folder / f"packet_sum_random{suffix}").unlink()
    with pytest.raises(InputError, match=r"no such file|is not beside it"):
        find_patterns([folder])


def test_a_folder_must_have_all_parts_of_one_export(h264dv, patterns, tmp_path):
    source, folder = Pattern(patterns["avc"]), tmp_path / "parts"

    def add(part, **changes):
        shutil.copy(source.path, folder / f"a_part{part}.avc")
        manifest = source.manifest.model_copy(update={"part": (part, 2), **changes})
        beats = read_beats(source.manifest_path)
        write_manifest(manifest, beats, folder / f"a_part{part}.avc.json")

    folder.mkdir()
    assert "no pattern there" in h264dv("vectors", "replay", folder).refusal
    add(1)
    assert "lacks part 2 of 2" in h264dv("vectors", "replay", folder, *EXAMPLE).refusal
    assert len(find_patterns([folder / "a_part1.avc"])) == 1
    add(2, seed=9)
    assert "lacks part 2 of 2" in h264dv("vectors", "grade", folder, *EXAMPLE).refusal
    add(2)
    assert len(find_patterns([folder])) == 2


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        (["--liberty", "cells.lib"], "--liberty goes with"),
        (["--stuck", ""], "--stuck is empty"),
        (["--core", "packet_sum,sad"], "no pattern of sad"),
    ],
)
def test_a_flag_is_never_dropped(h264dv, patterns, options, cause):
    assert cause in h264dv("vectors", "replay", patterns["avc"], *EXAMPLE, *options).refusal


def test_the_log_overwrites_no_input(h264dv, patterns, core, tmp_path):
    replay = ["vectors", "replay", patterns["agilent"], "--cores", core.folder, "--log"]
    (tmp_path / "link").symlink_to(core.rtl)
    inputs = [
        *patterns["stil"].parent.iterdir(),
        core.rtl,
        core.toml,
        core.bench,
        tmp_path / "link",
    ]
    for file in inputs:
        before = file.read_bytes()
        assert "would be overwritten" in h264dv(*replay, file).refusal
        assert file.read_bytes() == before
    h264dv(*replay, "log.csv", "--sim", "icarus").passed()
    edit(core.rtl, "sum <= total_d", "sum <= total_q")
    assert h264dv(*replay, "log.csv", "--sim", "icarus").status == 1
    assert ",sum_" in (tmp_path / "log.csv").read_text()


def hash_of(core):
    (loaded,) = load_cores(["packet_sum"], None, [core.folder])
    return rtl_hash(elaborate(loaded, "default", {}))


def test_the_rtl_has_one_hash_wherever_it_lies(tmp_path):
    hashes = set()
    for place in ("a", 'my "cores" in $HOME'):
        core = UserCore(tmp_path / place)
        (core.folder / "where.vh").write_text("initial $display(`__FILE__);\n")
        core.add_rtl('initial $display(`__FILE__);\n`include "where.vh"')
        hashes.add(hash_of(core))
    assert len(hashes) == 1
    edit(core.rtl, "sum <= total_d", "sum <= total_q")
    assert hash_of(core) not in hashes


def test_a_table_counts_in_the_hash_as_stored_manifests_have_it(core, tmp_path):
    def with_table(name, text):
        (core.folder / name).write_text(text)
        core.toml.write_text(f'data = ["{name}"]\n{toml}')
        return hash_of(core)

    toml = core.toml.read_text()
    assert with_table("rom.hex", "1") == with_table("../rom.hex", "1")
    assert with_table("rom.hex", "1") != with_table("../rom.hex", "2")
