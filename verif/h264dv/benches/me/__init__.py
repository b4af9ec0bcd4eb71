"""The bench of the motion estimation chip, and what those of its two stages share."""
