"""Each command has its module, and loads only what it runs."""

import pkgutil
import subprocess
import sys

import pytest

from h264dv.cli import commands
from h264dv.cli.main import COMMANDS, main

SLOW = ("numba", "matplotlib", "av", "scipy", "dask", "distributed")
PROBE = """
import sys
from h264dv.cli.main import main

try:
    status = main(sys.argv[1:])
except SystemExit as end:
    status = end.code
print(status, *sys.modules)
"""


def loaded_by(*words):
    probe = [sys.executable, "-c", PROBE, *map(str, words)]
    done = subprocess.run(probe, capture_output=True, text=True, check=True)
    status, *modules = done.stdout.splitlines()[-1].split()
    assert status == "0", done.stdout + done.stderr
    return set(modules)


def commands_among(modules):
    return {name for name in COMMANDS if f"{commands.__name__}.{name.replace(' ', '.')}" in modules}


def test_the_table_of_commands_lists_every_module():
    found = pkgutil.walk_packages(commands.__path__, f"{commands.__name__}.")
    modules = {each.name for each in found}
    assert len(commands_among(modules)) == len(modules) == len(COMMANDS)


@pytest.mark.parametrize("name", COMMANDS)
def test_each_command_has_its_help(name, capsys):
    with pytest.raises(SystemExit):
        main([*name.split(), "--help"])
    assert COMMANDS[name] in " ".join(capsys.readouterr().out.split())


@pytest.mark.parametrize(
    "words", [["--help"], ["--version"], ["doctor"], ["lint", "--core", "sad"]]
)
def test_a_quick_command_loads_nothing_slow_and_no_other_command(words):
    modules = loaded_by(*words)
    assert modules.isdisjoint(SLOW)
    assert commands_among(modules) == COMMANDS.keys() & words


def test_a_regression_with_nothing_to_draw_loads_no_encoder_and_no_tester(core):
    modules = loaded_by("regress", *core.job())
    assert modules.isdisjoint([*SLOW, "h264model.encoder", "h264dv.tester"])
    assert commands_among(modules) == {"regress"}
