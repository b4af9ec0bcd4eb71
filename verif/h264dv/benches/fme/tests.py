"""The tests of the `fme` bench. core.toml says which feature each one is for."""

from h264dv.benches.shared.estimators.common_tests import *  # noqa: F403
from h264dv.benches.shared.estimators.register_tests import *  # noqa: F403
from h264dv.benches.shared.estimators.stage_tests import (
    EveryMode,
    EveryPosition,
    LateVectors,
    RefinementThroughput,
)
from h264dv.benches.shared.estimators.video_tests import Video

__all__ = ["EveryMode", "EveryPosition", "LateVectors", "RefinementThroughput", "Video"]
