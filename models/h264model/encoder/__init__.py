"""The reference encoder. These names are public; see docs/encoder.md."""

from h264model.encoder.estimators import ESTIMATORS
from h264model.encoder.sequence import Coded, Encoder
from h264model.encoder.task import Motion, Task

__all__ = ["ESTIMATORS", "Coded", "Encoder", "Motion", "Task"]
