"""AXI4-Lite, with the core as the slave."""
