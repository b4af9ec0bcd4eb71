"""Chip-tester patterns: export, replay, grade and explain."""

from h264dv.cli import vectors_explain, vectors_export, vectors_grade, vectors_replay

SUBCOMMANDS = (vectors_export, vectors_replay, vectors_grade, vectors_explain)
