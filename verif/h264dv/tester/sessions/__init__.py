"""The whole of an export, a replay, a grading or a diagnosis, from a user's request on."""
