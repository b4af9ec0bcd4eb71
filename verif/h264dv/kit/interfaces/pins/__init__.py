"""Plain pins: start and done, levels and interrupts."""
