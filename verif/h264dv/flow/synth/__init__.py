"""Gates, RAM bits and clock rate: Yosys maps a core to a cell library, and OpenSTA times it."""
