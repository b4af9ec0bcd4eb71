"""Golden models and media readers. They need numpy and PyAV, and no simulator."""
