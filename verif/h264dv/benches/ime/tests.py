"""The tests of the `ime` bench. core.toml says which feature each one is for."""

from h264dv.benches.shared.estimators.common_tests import *  # noqa: F403
from h264dv.benches.shared.estimators.register_tests import *  # noqa: F403
from h264dv.benches.shared.estimators.stage_tests import SearchThroughput, WholeRange
from h264dv.benches.shared.estimators.video_tests import Video

__all__ = ["SearchThroughput", "Video", "WholeRange"]
