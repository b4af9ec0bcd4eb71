"""The machine that the flow runs on: files, processes and tools."""
