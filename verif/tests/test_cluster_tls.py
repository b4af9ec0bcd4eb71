"""Who can enter a cluster. The recipes of docs/farm.md run as written, on the loopback."""

import os
import re
import shlex
import signal
import socket
import ssl
import stat
import subprocess
import sys
from contextlib import contextmanager, suppress
from pathlib import Path
from types import SimpleNamespace

import dask.config
import psutil
import pytest

from farm import is_gone, wait_for
from h264dv.certificates import make_certificates
from h264dv.flow.farm import cluster
from h264dv.flow.farm.access import checked_address
from h264model.errors import InputError
from support import ROOT, nightly, run, slow

pytestmark = slow

BY_HAND, SLURM, OTHERS = re.findall(
    r"(?s)```(?:sh|python)\n(.*?)```", (ROOT / "docs/farm.md").read_text()
)
PLAIN_AND_FAR = [
    *("192.0.2.1:8786", "tcp://192.0.2.1:8786", "tcp://0.0.0.0:8786", "0:8786", "[::]:8786"),
    *("tcp://[2001:db8::1]:8786", "[::ffff:c000:201]:8786", "head.invalid:8786"),
    *("127.0.0.1.invalid:8786", "localhost.invalid:8786", "127.1:8786", "0127.0.0.1:8786"),
]
NO_ADDRESS = [
    *("", ":8786", "tcp://:8786", "tls://:8786", "127.0.0.1", "127.0.0.1:99999", "scheduler.json"),
    *(f"{scheme}://127.0.0.1:8786" for scheme in ("inproc", "ws", "wss", "ucx", "TLS", "file")),
    *("tls://tcp://192.0.2.1:8786", "127.0.0.1:1@192.0.2.1:8786", "127.0.0.1:8786\n", "::1:8786"),
]


@pytest.fixture
def no_network(monkeypatch):
    """Each way out is a stub, so not even a broken guard would reach an address."""
    tried = []

    def refuse(*args, **_):
        tried.append(args)
        raise OSError("no network in this test")

    for name in ("getaddrinfo", "gethostbyname", "gethostbyname_ex", "gethostbyaddr"):
        monkeypatch.setattr(socket, name, refuse)
    for name in ("connect", "connect_ex"):
        monkeypatch.setattr(socket.socket, name, refuse)
    monkeypatch.setattr(cluster, "_Client", refuse)
    yield
    assert not tried


@pytest.mark.usefixtures("no_network")
@pytest.mark.parametrize(
    ("addresses", "cause"),
    [
        (PLAIN_AND_FAR, "off the loopback only TLS is taken"),
        (NO_ADDRESS, "write tls://HOST:PORT"),
        (["tls://head.invalid:8786"], "TLS needs a certificate"),
    ],
)
def test_an_address_is_refused_before_any_connection(h264dv, core, addresses, cause):
    for address in addresses:
        assert cause in h264dv("regress", *core.job(), "--scheduler", address).refusal, address


@pytest.mark.usefixtures("no_network")
def test_a_sign_off_refuses_it_too(h264dv, core):
    assert "only TLS" in h264dv("signoff", *core.options, "--scheduler", PLAIN_AND_FAR[0]).refusal


@pytest.mark.usefixtures("no_network")
def test_the_loopback_needs_neither_a_resolver_nor_a_default_scheme():
    assert checked_address("LocalHost:1") == "tcp://127.0.0.1:1"
    assert checked_address("127.8.0.1:1") == "tcp://127.8.0.1:1"
    assert checked_address("tcp://[::1]:1") == "tcp://[::1]:1"
    assert checked_address("tls://head.invalid:1") == "tls://head.invalid:1"


@pytest.mark.usefixtures("no_network")
@pytest.mark.parametrize("role", ["scheduler", "worker"])
def test_a_cluster_that_announces_a_plain_port_on_the_network_is_refused(role):
    at = {"scheduler": "tcp://127.0.0.1:1", "worker": "tls://192.0.2.1:2"}
    at[role] = "tcp://192.0.2.1:3"
    client = SimpleNamespace(
        scheduler=SimpleNamespace(identity=None),
        sync=lambda *_, **__: {"address": at["scheduler"]},
        nthreads=lambda **_: {at["worker"]: 1},
    )
    with pytest.raises(InputError, match=f"{role} {at[role]}: it listens off the loopback"):
        cluster.Cluster(client, "tcp://127.0.0.1:1", b"", None, print, 1).check_workers()


def test_only_the_user_can_read_the_keys():
    umask = os.umask(0)
    try:
        folder = make_certificates()
    finally:
        os.umask(umask)
    assert stat.S_IMODE(folder.stat().st_mode) == 0o700
    assert {stat.S_IMODE(file.stat().st_mode) for file in folder.iterdir()} == {0o600}


@contextmanager
def process_group(command, **options):
    leader = psutil.Popen(command, start_new_session=True, text=True, **options)
    try:
        yield leader
    finally:
        with suppress(ProcessLookupError):
            os.killpg(leader.pid, signal.SIGKILL)
        leader.communicate()


def listeners(processes):
    sockets = (each for process in processes for each in process.net_connections())
    return {each.laddr for each in sockets if each.status == psutil.CONN_LISTEN}


def assert_all_ask_for_a_certificate(ports):
    """Dask greets whoever may enter, and an HTTP server is no TLS server."""
    anonymous = ssl.SSLContext(ssl.PROTOCOL_TLS_CLIENT)
    anonymous.check_hostname, anonymous.verify_mode = False, ssl.CERT_NONE
    assert len(ports) == 3  # of the scheduler, the nanny and the worker
    for port in ports:
        assert port.ip == "127.0.0.1"
        with (
            anonymous.wrap_socket(socket.create_connection(port, timeout=60)) as stranger,
            pytest.raises(ssl.SSLError, match="CERTIFICATE_REQUIRED"),
        ):
            stranger.recv(1)


@pytest.fixture(scope="module")
def by_hand(tmp_path_factory):
    """The recipe up to its last line, on a free port."""
    folder = tmp_path_factory.mktemp("by hand")
    (folder / ".venv").symlink_to(sys.prefix)
    with socket.create_server(("127.0.0.1", 0)) as free:
        port = str(free.getsockname()[1])
    *start, regress = BY_HAND.replace("8786", port).splitlines()
    script = "\n".join([*start, 'echo "$DASK_CONFIG"', "wait"])
    env = os.environ | {"H264DV_BUILD_DIR": str(folder / "build")}
    with (
        (folder / "log").open("w") as log,
        process_group(
            ["sh", "-c", script], cwd=folder, env=env, stdout=subprocess.PIPE, stderr=log
        ) as shell,
    ):
        keys = Path(shell.stdout.readline().removesuffix("\n"))
        wait_for(lambda: "Registered to" in (folder / "log").read_text())
        program, *words = shlex.split(regress)
        command = [folder / program, *words]
        yield SimpleNamespace(keys=keys, command=command, address=words[-1], shell=shell)


def test_the_recipe_by_hand_passes_a_regression_and_opens_no_other_port(by_hand, core):
    env = os.environ | {"DASK_CONFIG": str(by_hand.keys)}
    answer = run([*by_hand.command, *core.job(), "--json"], env=env)
    assert answer.passed()["jobs"] == 1
    assert_all_ask_for_a_certificate(listeners(by_hand.shell.children(recursive=True)))


@pytest.mark.parametrize(
    ("authority", "own", "cause"),
    [
        ("ours", None, "TLS needs a certificate"),
        ("ours", "missing", "cannot be read"),
        ("ours", "other", "the scheduler refused this client's certificate"),
        ("other", "other", "the scheduler's certificate is not trusted"),
    ],
)
def test_a_stranger_is_turned_away_in_one_line(
    by_hand, h264dv, core, caplog, authority, own, cause
):
    folders = {"ours": by_hand.keys, "other": make_certificates(), "missing": Path("missing")}
    files = {"ca-file": folders[authority] / "certificate.pem"}
    if own:
        files["client.cert"] = folders[own] / "certificate.pem"
        files["client.key"] = folders[own] / "key.pem"
    with dask.config.set({f"distributed.comm.tls.{key}": str(file) for key, file in files.items()}):
        assert cause in h264dv("regress", *core.job(), "--scheduler", by_hand.address).refusal
    assert not caplog.records


def test_a_plain_client_is_turned_away_in_one_line(by_hand, h264dv, core):
    plain = by_hand.address.replace("tls", "tcp")
    assert "if it takes TLS" in h264dv("regress", *core.job(), "--scheduler", plain).refusal


# The job gets an empty environment, as at a site that passes none on.
SUBMIT = """#!/bin/sh
cat "$@" > job.sh
env -i PATH="$PATH" HOME="$HOME" sh job.sh > job.log 2>&1 &
echo $! > job.pid
echo "Job <1>"
"""
CANCEL = "#!/bin/sh\n"


@pytest.mark.parametrize(
    "system", ["SLURM", pytest.param("LSF", marks=nightly), pytest.param("SGE", marks=nightly)]
)
def test_a_batch_recipe_passes_a_regression_and_opens_no_other_port(system, core, tmp_path):
    recipe = SLURM
    if system != "SLURM":
        (call,) = re.findall(rf"(?ms)^{system}Cluster\(.*?\)$", OTHERS)
        recipe = re.sub(r"SLURMCluster\(.*\)", call, recipe).replace("SLURM", system)
    job = ", ".join(repr(str(word)) for word in core.job())
    for old, new in {
        '"eth0"': '"lo"',
        '"3600"': '"120"',
        "jobs=20": "jobs=1",
        '"--level", "nightly"': job,
        "cluster.scheduler_address])\n": "cluster.scheduler_address])\n    input('held\\n')\n",
    }.items():
        assert recipe.count(old) == 1
        recipe = recipe.replace(old, new)
    (tools := tmp_path / "bin").mkdir()
    stand_ins = dict.fromkeys(["sbatch", "bsub", "qsub"], SUBMIT)
    for name, text in (stand_ins | dict.fromkeys(["scancel", "bkill", "qdel"], CANCEL)).items():
        (tools / name).write_text(text)
        (tools / name).chmod(0o755)
    build = tmp_path / "it's a build"
    build.mkdir()
    (build / "cache").symlink_to(ROOT / "build/cache")
    env = os.environ | {"PATH": f"{tools}:{os.environ['PATH']}", "H264DV_BUILD_DIR": str(build)}

    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    with process_group([sys.executable, "-c", recipe], env=env, **pipes) as script:
        *_, verdict = iter(lambda: script.stdout.readline() or "held\n", "held\n")
        assert verdict.startswith("PASSED: 1 passed")
        batch_job = psutil.Process(int(Path("job.pid").read_text()))
        processes = [script, batch_job, *batch_job.children(recursive=True)]
        assert_all_ask_for_a_certificate(listeners(processes))
        assert "PRIVATE KEY" not in Path("job.sh").read_text()
        assert len(list(build.glob(".tls-*"))) == 1
        print(file=script.stdin, flush=True)
        wait_for(lambda: is_gone(script))
        assert script.wait() == 0
    assert not list(build.glob(".tls-*"))
