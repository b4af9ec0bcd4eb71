"""The tests of the `me` bench. core.toml says which feature each one is for."""

from h264dv.benches.shared.estimators.common_tests import *  # noqa: F403
from h264dv.benches.shared.estimators.encode_tests import Encode
from h264dv.benches.shared.estimators.register_tests import *  # noqa: F403
from h264dv.benches.shared.estimators.stage_tests import (
    EveryMode,
    EveryPosition,
    ResetInEveryColumn,
    SharedCells,
    WholeRange,
)
from h264dv.benches.shared.estimators.video_tests import Video

__all__ = [
    "Encode",
    "EveryMode",
    "EveryPosition",
    "ResetInEveryColumn",
    "SharedCells",
    "Video",
    "WholeRange",
]
