"""Whatever a file holds, its reader gives a result or one clear line. See docs/readers.md."""

import os
import random
import shutil
import traceback
from collections import Counter

import pytest
from hypothesis import HealthCheck, Phase, given, seed, settings
from hypothesis import strategies as st

from caps import OverTheCap, in_child, one_input
from fuzz_edits import damaged
from fuzz_readers import SAMPLES
from h264model.errors import InputError
from support import nightly, slow

LONGEST_MESSAGE = 400  # without the folders' names


def outcome(read, folder):
    try:
        with one_input():
            read()
    except InputError as error:
        text = str(error)
        is_clear = text.startswith(f"{folder}/") and text.isprintable()
        is_short = len(text.replace(str(folder), "")) <= LONGEST_MESSAGE
        return "refused" if is_clear and is_short else f"unclear {_place(error)}"
    except (Exception, OverTheCap) as error:
        return f"{type(error).__name__} {_place(error)}"
    return "read"


def _place(error):
    frames = traceback.extract_tb(error.__traceback__)
    ours = [
        each for each in frames if "/h264dv/" in each.filename or "/h264model/" in each.filename
    ]
    last = (ours or frames)[-1]
    return f"in {last.name}, line {last.lineno}"


def campaign(make_samples, folder, patterns, examples, first_seed):
    """Counts the outcomes, and keeps the first file of each fault. A crash leaves its file too."""
    samples = make_samples(folder, patterns)
    good, outcomes = {sample.path: sample.path.read_bytes() for sample in samples}, Counter()
    assert {outcome(sample.read, folder) for sample in samples} == {"read"}

    @seed(first_seed)
    @settings(
        max_examples=examples,
        derandomize=False,
        database=None,
        deadline=None,
        phases=[Phase.generate],
        suppress_health_check=list(HealthCheck),
    )
    @given(st.data())
    def attempt(data):
        path, read = samples[data.draw(st.integers(0, len(samples) - 1))]
        path.write_bytes(data.draw(damaged(good[path], list(good.values()))))
        outcomes[found := outcome(read, folder)] += 1
        if found not in ("read", "refused") and outcomes[found] == 1:
            shutil.copy(path, folder / f"{found} {path.name}")
        path.write_bytes(good[path])

    attempt()
    return outcomes


def check(name, folder, patterns, examples, first_seed):
    print(f"FUZZ_SEED={first_seed}; the files are in {folder}")
    outcomes = in_child(campaign, SAMPLES[name], folder, patterns, examples, first_seed)
    print(dict(outcomes))
    assert outcomes.keys() <= {"read", "refused"}
    assert outcomes["refused"] or name == "annex_b"  # there damage is an item, and no refusal


@pytest.mark.parametrize("name", SAMPLES)
@slow
def test_damaged_files(name, tmp_path, patterns):
    check(name, tmp_path, patterns, 80, 1)


@nightly
@pytest.mark.parametrize("name", SAMPLES)
def test_many_damaged_files(name, tmp_path, patterns):
    first_seed = int(os.environ.get("FUZZ_SEED") or random.SystemRandom().getrandbits(32))
    check(name, tmp_path, patterns, int(os.environ.get("FUZZ_FILES") or 2000), first_seed)
