"""The synthesized netlist: its cache, its models, and a simulator for stuck-at faults."""
