"""H.264 hardware cores and the environment that verifies them."""
