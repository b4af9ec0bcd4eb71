"""AXI4, with the core as the master of a memory."""
