"""Runs an H.264 stream through a decoder's RTL, scored against the model."""

from dataclasses import dataclass
from pathlib import Path

from h264dv.exchange import DUMP_FILE, REBUILT_FILE
from h264dv.flow.cores.catalog import Core
from h264dv.flow.cores.choice import CoreChoice, ParameterChoice, command_test
from h264dv.flow.host.paths import copy_atomically
from h264dv.flow.sim.run import Result
from h264dv.media import outputs
from h264dv.media.golden_decode import Frames, decode_pieces
from h264dv.media.pictures import decoding_costs
from h264dv.media.rebuilt import check_records_suffice
from h264dv.media.simulation import engine_for_stream, file_job, run_file_job
from h264dv.progress import Progress
from h264model.bitstream.files import read_pieces, stream_bytes
from h264model.errors import InputError


@dataclass(frozen=True)
class Request:
    stream: Path
    cores: CoreChoice
    parameters: ParameterChoice
    dump: Path | None
    yuv: Path | None
    timeout: int


@dataclass(frozen=True)
class Decoding:
    result: Result
    picture: Path | None = None  # of where the clocks and bits go
    frames: Frames | None = None  # as rebuilt from the records


def decode(request: Request, progress: Progress) -> Decoding:
    core = _chosen_decoder(request.cores)
    test, design = command_test(core, "decode"), request.parameters.design(core)
    total = stream_bytes(request.stream)
    for output in filter(None, [request.dump, request.yuv]):
        outputs.check(output, request.stream, core)
    if request.dump and request.yuv and request.dump.resolve() == request.yuv.resolve():
        raise InputError(f"{request.yuv}: --dump and --yuv name the same file")
    original = check_records_suffice(request.stream) if request.yuv else None

    settings = {
        "stream": outputs.pinned(request.stream),
        "dump": bool(request.dump),
        "rebuild": bool(request.yuv),
        "measure": True,
    }
    job = file_job(design, engine_for_stream(total), test, settings, request.timeout)
    with progress.bar("bytes", total) as advance:
        result = run_file_job(job, "decode", advance)
    if request.dump and (dump := result.folder / DUMP_FILE).exists():
        copy_atomically(dump, request.dump)
        dump.unlink()
    if result.failure or not result.outcome.figures["macroblocks"]:
        return Decoding(result)
    picture = result.folder.parent / "costs.png"
    picture.write_bytes(decoding_costs(result.folder))
    if not original:
        return Decoding(result, picture)
    if not (rebuilt := result.folder / REBUILT_FILE).exists():
        raise InputError(f"--yuv: the bench of {core.name} does not rebuild pictures")
    size = rebuilt.stat().st_size
    frames = decode_pieces(read_pieces(rebuilt), size, request.yuv, original, progress)
    rebuilt.unlink()
    return Decoding(result, picture, frames)


def decoder_among(cores: list[Core]) -> Core:
    return max(cores, key=lambda each: bool(each.spec.commands.decode))


def _chosen_decoder(choice: CoreChoice) -> Core:
    if len(set(choice.names)) > 1:
        raise InputError(f"--core {','.join(choice.names)}: decode runs one core; name only one")
    cores = choice.load()
    if choice.folders and not choice.names:
        raise InputError("--cores: name the core that decodes with --core")
    return decoder_among(cores)
