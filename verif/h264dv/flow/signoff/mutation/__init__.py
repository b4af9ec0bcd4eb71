"""Plants single faults in the RTL, to learn which of them a core's regression would miss."""
