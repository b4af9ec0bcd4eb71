"""The host, the frames and the tests that the motion estimators share."""
