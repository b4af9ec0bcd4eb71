"""A seed replays a job, whichever generator the bench draws from."""

from support import append
from tiny_cores import TinyCore

DRAWS = """
import os, random, secrets, uuid
import numba
import numpy as np

AT_IMPORT = random.random()

@numba.njit
def compiled():
    return np.random.random()

def draws():
    return {
        "at import": AT_IMPORT,
        "random": random.random(),
        "Random": random.Random().random(),
        "SystemRandom": random.SystemRandom().random(),
        "np.random": np.random.random(),
        "default_rng": np.random.default_rng().random(),
        "RandomState": np.random.RandomState().random(),
        "urandom": os.urandom(8).hex(),
        "secrets": secrets.token_hex(8),
        "uuid4": str(uuid.uuid4()),
        "numba": compiled(),
    }
"""


def test_each_generator_follows_the_seed(h264dv, tmp_path):
    plus = TinyCore("plus", tmp_path)
    append(plus.bench, DRAWS)
    plus.stimulus("""
        self.figures["draws"] = draws()
        self.figures["order of a set"] = list(set("abcdefghijklmnop"))
        await super().stimulus()
    """)
    first, again, other = (
        h264dv(*plus.job(seed=seed)).passed()["results"][0]["figures"] for seed in (7, 7, 8)
    )
    assert first == again
    assert [name for name, value in first["draws"].items() if value == other["draws"][name]] == []
