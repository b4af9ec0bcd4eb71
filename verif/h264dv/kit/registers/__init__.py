"""A core's registers, on whatever bus: accesses, their map, and pyuvm's model of it."""
