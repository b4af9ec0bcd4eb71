"""Encodes a clip as H.264, by `enc`'s model or with the decisions of an estimator."""

import os
import tempfile
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from h264dv.flow.cores.catalog import Core, load_cores, require_known
from h264dv.flow.cores.choice import command_test
from h264dv.flow.cores.design import elaborate
from h264dv.flow.host.paths import copy_atomically
from h264dv.flow.sim.job import WALL_SECONDS, Job
from h264dv.flow.sim.run import Result
from h264dv.media import outputs
from h264dv.media.clips import Video, check_clip, described
from h264dv.media.simulation import engine_for_clip, file_job, run_file_job
from h264dv.progress import Progress
from h264model import enc
from h264model.compiled import is_on_disk
from h264model.enc.decision import choose
from h264model.encoder import ESTIMATORS, Coded, Encoder
from h264model.encoder.estimators import Variant
from h264model.encoder.output import RECONSTRUCTION_FILE, STREAM_FILE, AnyEncoder, Recording, to_mp4
from h264model.errors import InputError
from h264model.motion.fractional import packed
from h264model.video import Clip

_MP4 = {".mp4", ".m4v"}
_OTHER_FORMATS = {".mkv", ".mov", ".avi", ".webm", ".ts", ".flv", ".y4m", ".yuv", ".gif", ".mpg"}


@dataclass(frozen=True)
class Request:
    video: Video
    output: Path
    reconstruction: Path | None
    settings: enc.Settings | None  # of `enc`, which then needs neither of the next two
    estimator: str
    qp: int
    rtl: bool
    hdl: Path | None  # only with `rtl`
    timeout: int | None  # likewise

    @property
    def is_mp4(self) -> bool:
        return self.output.suffix.lower() in _MP4


@dataclass(frozen=True)
class Encoded:
    """These are the keys of --json."""

    bytes: int
    frames: int
    size: tuple[int, int]
    kilobit_rate: float
    psnr_y: float | None  # None if it is exact
    level: float | None  # None if the stream overruns the level that it claims


def encode(request: Request, progress: Progress) -> Encoded | Result:
    """If the RTL fails, nothing is written, and its job's result comes back."""
    variant = chosen_variant(request.estimator, None if request.settings else request.video.gop)
    _check_usage(request, variant)
    clip = request.video.open()
    if clip.look_change:
        raise InputError(f"{clip.path}: {clip.look_change}; stop before that with --frames")
    encoder, pictures = _coding(request, clip, variant)
    job = _job(request, clip, variant) if request.rtl else None
    _check_outputs(request, job.design.core if job else None)
    progress.say(described(clip))
    for note in _notes(request, clip, encoder):
        progress.say(f"Note: {note}")
    if request.settings:
        announce_compiling(progress)

    with tempfile.TemporaryDirectory(prefix="h264dv-") as name:
        with progress.bar("pictures", clip.frames) as advance:
            if job:
                result = run_file_job(job, "encode", advance)
                if result.failure:
                    return result
                folder, figures = result.folder, result.outcome.figures
            else:
                folder = Path(name)
                recording = Recording(encoder, folder, bool(request.reconstruction))
                for coded in pictures:
                    advance(recording.add(coded))
                figures = recording.finish()
        size = _deliver(request, folder, figures["order"], encoder)
    if figures["level"] is None:
        progress.say(f"Note: {_overrun(request, encoder)}")
    rate = round(8 * size * float(encoder.rate) / clip.frames / 1000, 1)
    return Encoded(size, clip.frames, encoder.size, rate, figures["psnr_y"], figures["level"])


def chosen_variant(name: str, gop: str | None) -> Variant:
    require_known("estimator", [name], ESTIMATORS)
    if gop == "ibpbp" and not ESTIMATORS[name].takes_b:
        raise InputError(f"--gop ibpbp: {name} takes no B pictures")
    if gop == "intra":
        raise InputError(f"--gop intra: leaves {name} nothing to search; take --core enc")
    return ESTIMATORS[name]


def hardware_model(clip: Clip, settings: enc.Settings) -> enc.Encoder:
    try:
        return enc.Encoder(enc.Format.of(clip), settings)
    except InputError as error:
        raise InputError(f"{clip.path}: {error}") from None


def announce_compiling(progress: Progress) -> None:
    if not is_on_disk(choose):
        progress.say("Compiling the model of enc, once: about two minutes")


def _coding(request: Request, clip: Clip, variant: Variant) -> tuple[AnyEncoder, Iterator[Coded]]:
    """No picture is coded until it is taken."""
    if request.settings:
        model = hardware_model(clip, request.settings)
        return model, model.encode(clip.pictures())
    encoder = Encoder.for_clip(clip, request.qp, request.video.with_b)
    return encoder, encoder.encode(clip.pictures(), variant.make())


def _overrun(request: Request, encoder: AnyEncoder) -> str:
    if not isinstance(encoder, enc.Encoder):
        return "no level allows this frame rate or bit rate; the stream claims the highest"
    if request.settings and request.settings.bitrate:
        return "the decoder's buffer runs dry; raise --bitrate or --buffer"
    level = encoder.claimed_level.idc / 10
    return f"the stream overruns level {level:g}, which it claims; raise --qp, or give --bitrate"


def _check_usage(request: Request, variant: Variant) -> None:
    if request.rtl and request.settings:
        raise InputError("--rtl: enc is only a model so far")
    if request.rtl and not variant.core:
        raise InputError(f"--rtl: {request.estimator} is only a model; try me or fastme")
    for flag, value in (("--hdl", request.hdl), ("--timeout", request.timeout)):
        if value and not request.rtl:
            raise InputError(f"{flag}: the model runs without a simulator; add --rtl")


def _check_outputs(request: Request, core: Core | None) -> None:
    stream, reconstruction = request.output, request.reconstruction
    for path in filter(None, (stream, reconstruction)):
        outputs.check(path, request.video.path, core)
        if path.exists() and not path.is_char_device() and _is_standard_output(path):
            raise InputError(f"{path}: carries the messages; name a file or a named pipe")
    if reconstruction and reconstruction.suffix.lower() in (_OTHER_FORMATS | _MP4) - {".yuv"}:
        raise InputError(f"{reconstruction}: the reconstruction is bare I420; name it .yuv")
    if stream.suffix.lower() in _OTHER_FORMATS:
        raise InputError(f"{stream}: only Annex B (.264) and MP4 (.mp4) can be written")
    if reconstruction and reconstruction.resolve() == stream.resolve():
        raise InputError(f"{reconstruction}: is both the stream and the reconstruction")


def _is_standard_output(path: Path) -> bool:
    return any(os.path.samestat(path.stat(), os.fstat(descriptor)) for descriptor in (1, 2))


def _notes(request: Request, clip: Clip, encoder: AnyEncoder) -> Iterator[str]:
    """Where the stream will differ from the clip."""
    if encoder.size != (clip.width, clip.height):
        yield "4:2:0 has even sides, so the stream is {}x{}".format(*encoder.size)
    if clip.rate and abs(encoder.rate / clip.rate - 1) > 0.01:
        yield f"{clip.rate} frames a second is past the limits; taking {encoder.rate}"
    if encoder.times and not request.is_mp4:
        yield "the frame rate varies; a bare stream has its mean, and .mp4 each time"
    if encoder.times and request.settings and request.settings.bitrate:
        yield "rate control and the decoder's buffer go by the mean frame rate"


def _job(request: Request, clip: Clip, variant: Variant) -> Job:
    (core,) = load_cores([str(variant.core)], request.hdl)
    check_clip(core, clip)
    parameters: dict[str, int | str] = {}
    if variant.positions:
        parameters["Positions"] = f"168'h{packed(variant.positions):x}"
    if variant.steered:
        parameters["Steered"] = 1
    settings = {
        "video": outputs.pinned(request.video.path),
        "size": request.video.size,
        "frames": clip.frames,
        "qp": request.qp,
        "with_b": request.video.with_b,
        "reconstruction": bool(request.reconstruction),
    }
    test, design = command_test(core, "encode"), elaborate(core, "default", parameters)
    return file_job(design, engine_for_clip(clip), test, settings, request.timeout or WALL_SECONDS)


def _deliver(request: Request, folder: Path, order: list[int], encoder: AnyEncoder) -> int:
    """Returns the bytes of the output."""
    stream, reconstruction = folder / STREAM_FILE, request.reconstruction
    if request.is_mp4:
        to_mp4(stream, order, encoder, stream := stream.with_suffix(".mp4"))
    if reconstruction:
        copy_atomically(folder / RECONSTRUCTION_FILE, reconstruction)
        (folder / RECONSTRUCTION_FILE).unlink()  # gigabytes, for a film
    try:
        copy_atomically(stream, request.output)
    except BaseException:
        if reconstruction and reconstruction.is_file():
            reconstruction.resolve().unlink()  # it would pass for that of an older stream
        raise
    return stream.stat().st_size
