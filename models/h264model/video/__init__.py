"""Reads video files, one frame at a time."""

from h264model.video.clip import MAX_SIDE, Clip
from h264model.video.opening import open_clip, sample_clip

__all__ = ["MAX_SIDE", "Clip", "open_clip", "sample_clip"]
