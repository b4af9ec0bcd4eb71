"""Streams inside the core, which the kit only watches."""
