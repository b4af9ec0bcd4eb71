"""Runs a clip through a motion estimator's RTL, scored against the model."""

from dataclasses import dataclass
from pathlib import Path

from h264dv.exchange import DUMP_FILE
from h264dv.flow.cores.choice import CoreChoice, ParameterChoice, command_test
from h264dv.flow.host.paths import copy_atomically, for_display
from h264dv.flow.sim.run import Result
from h264dv.media import outputs, pictures
from h264dv.media.clips import Video, clip_settings, described
from h264dv.media.simulation import engine_for_clip, file_job, run_file_job
from h264dv.progress import Progress
from h264model.blocks import MB_SIZE

_PICTURES = {
    "vectors": pictures.vector_field,
    "partitions": pictures.partitions,
    "residual": pictures.residual,
}


@dataclass(frozen=True)
class Request:
    video: Video
    cores: CoreChoice  # of one
    parameters: ParameterChoice
    dump: Path | None
    timeout: int


@dataclass(frozen=True)
class Estimate:
    result: Result
    macroblocks: int
    pictures: dict[str, Path]  # by what they show


def estimate(request: Request, progress: Progress) -> Estimate:
    (core,) = request.cores.load()
    test, design = command_test(core, "estimate"), request.parameters.design(core)
    clip, settings = clip_settings(core, request.video)
    if request.dump:
        outputs.check(request.dump, request.video.path, core)

    job = file_job(design, engine_for_clip(clip), test, settings, request.timeout)
    progress.say(described(clip))
    total = (clip.frames - 1) * -(-clip.width // MB_SIZE) * -(-clip.height // MB_SIZE)
    with progress.bar("macroblocks", total) as advance:
        result = run_file_job(job, "estimate", advance)

    drawn = _draw(result.folder, progress)  # from the dump, so before that goes
    macroblocks = result.outcome.figures.get("macroblocks", 0)
    if (dump := result.folder / DUMP_FILE).exists():
        with dump.open("rb") as lines:
            macroblocks = sum(1 for _ in lines)
        if request.dump:
            copy_atomically(dump, request.dump)
        dump.unlink()  # gigabytes, for a film
    return Estimate(result, macroblocks, drawn)


def _draw(folder: Path, progress: Progress) -> dict[str, Path]:
    drawn = {}
    for name, draw in _PICTURES.items():
        if png := draw(folder):
            drawn[name] = folder.parent / f"{name}.png"
            drawn[name].write_bytes(png)
            progress.say(f"Picture of the {name}: {for_display(drawn[name])}")
    return drawn
