"""The model of the hardware encoder. These names are public; see docs/enc.md."""

from h264model.enc.picture import Stages
from h264model.enc.sequence import Encoder
from h264model.enc.settings import Format, Settings

__all__ = ["Encoder", "Format", "Settings", "Stages"]
