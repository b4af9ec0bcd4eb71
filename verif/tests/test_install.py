"""The Makefile, the venv, and the package as others install it."""

import importlib.util
import os
import shutil
import site
import subprocess
import sys
import sysconfig
import venv

import pytest

from support import ROOT, edit, run, slow

pip = [sys.executable, "-m", "pip"]
needs_pip = pytest.mark.skipif(not importlib.util.find_spec("pip"), reason="this venv has no pip")


@pytest.fixture
def checkout(tmp_path):
    litter = shutil.ignore_patterns(".*", "build", "dist", "__pycache__")
    return shutil.copytree(ROOT, tmp_path / "my checkout", ignore=litter)


def as_wheel(checkout):
    run([*pip, "wheel", "--no-deps", "--no-build-isolation", "--no-index", checkout], check=True)
    return next(checkout.parent.glob("h264dv-*.whl"))


def as_git_url(checkout):
    git = ["git", "-C", checkout, "-c", "user.name=test", "-c", "user.email=test@example.invalid"]
    for step in (["init"], ["add", "."], ["commit", "--no-gpg-sign", "-m", "All"]):
        run([*git, *step], check=True)
    return f"git+{checkout.as_uri()}"


@needs_pip
@pytest.mark.parametrize("package", [as_wheel, as_git_url])
@slow
def test_an_installed_package_runs_from_any_folder(checkout, core, tmp_path, package):
    # The new venv borrows our libraries. A path added so is not searched for the editable h264dv.
    venv.create(home := tmp_path / "their venv", symlinks=True)
    libraries = sysconfig.get_path("purelib", "venv", {"base": home})
    (home / libraries / "borrowed.pth").write_text("\n".join(site.getsitepackages()))
    install = ["install", "--no-deps", "--no-build-isolation", "--no-index", "--ignore-installed"]
    run([home / "bin/python", *pip[1:], *install, package(checkout)], check=True)
    shutil.rmtree(checkout)

    def h264dv(*words):
        return run([home / "bin/h264dv", *words, "--json"])

    assert h264dv("doctor").passed()["found"]["HDL"] == f"{libraries}/h264dv/hdl"
    ours = ["--config", "serial_small", "--sim", "icarus", "--test", "smoke,video_detail"]
    assert h264dv("regress", *ours).passed()["jobs"] == 2
    edit(core.toml, "[[runs]]", "[[runs]]\ncode_coverage = false")
    assert h264dv("regress", *core.job("verilator/batch")).passed()["jobs"] == 1


@pytest.fixture
def make(checkout):
    """With a program that only prints its arguments."""
    (checkout / "scripts/make_venv.py").write_text("")
    (program := checkout / ".venv/bin/h264dv").parent.mkdir(parents=True)
    program.write_text("#!/bin/sh\nprintf '%s\\n' \"$@\"\n")
    program.chmod(0o755)

    def call(*words, **exported):
        env = {"PATH": os.environ["PATH"], **exported}
        return run(["make", f"PYTHON={sys.executable}", *words], cwd=checkout, env=env)

    return call


def test_make_does_what_it_is_asked(make):
    assert make("vectors", "CONFIG=wide").out.split() == ["vectors", "export", "--config=wide"]
    assert make("signoff", "RESUME=1", PARAM="A=1").out.split() == ["signoff", "--resume"]
    assert make("RESUME=0", PICTURES="3").out.split() == ["regress"]
    assert make("STREAMS=s", PICTURES="3").out.split() == ["regress", "--streams=s", "--pictures=3"]
    both = make("synth", "regress", "PARAM=A=1", "TMPDIR=/tmp").out.split()
    assert both == ["synth", "--param=A=1", "regress", "--param=A=1"]
    assert make("smoke", "CORE=sad").out.split() == ["regress", "--smoke", "--core=sad"]
    daily = make("CHANGED=1", "SHRINK=0", "SOURCE=my ram.v", INCLUDE="/usr/include", LIST="1")
    assert daily.out.splitlines() == ["regress", "--source=my ram.v", "--changed"]


@pytest.mark.parametrize(
    ("goal", "name"),
    [("signoff", "PARAM"), ("regress", "COER"), ("test", "CORE"), ("vectors", "SIM")],
)
def test_make_refuses_what_it_would_drop(make, checkout, goal, name):
    (earlier := checkout / "build/runs/earlier").mkdir(parents=True)
    (earlier / "results.json").touch()
    (link := checkout / "build/signoff").symlink_to(earlier)
    answer = make(goal, f"{name}=1")
    assert (answer.status, answer.out) == (2, "")
    assert f"make {goal} takes no {name}" in answer.err
    assert link.exists() == (goal != "signoff")


def test_make_hands_its_variables_on_as_text(make, checkout):
    odd = '내 hdl\'s "$(shell touch made)" `touch made`; #'
    answer = make("CORE=sad", "TEST=", f"HDL={odd}", SEED="7")
    assert answer.out.splitlines() == ["regress", "--core=sad", f"--hdl={odd}", "--seed=7"]
    assert not (checkout / "made").exists()


def test_the_venv_is_made_again_when_it_cannot_be_trusted(checkout, monkeypatch):
    def was_set_up(folder, interrupt=False):
        spec = importlib.util.spec_from_file_location("script", folder / "scripts/make_venv.py")
        spec.loader.exec_module(script := importlib.util.module_from_spec(spec))
        calls = []

        def fake_pip(command, **_):
            calls.append(command)
            (script.VENV / "bin/h264dv").touch()
            if interrupt:
                raise KeyboardInterrupt

        with monkeypatch.context() as patch:
            patch.setattr(subprocess, "run", fake_pip)
            patch.setattr(venv.EnvBuilder, "_setup_pip", lambda *_: None)
            script.main()
        return bool(calls)

    with pytest.raises(KeyboardInterrupt):
        was_set_up(checkout, interrupt=True)
    assert [was_set_up(checkout), was_set_up(checkout)] == [True, False]
    edit(checkout / "requirements.txt", "cocotb==", "cocotb>=")
    assert [was_set_up(checkout), was_set_up(checkout)] == [True, False]
    assert was_set_up(checkout.rename(checkout.with_name("moved")))
