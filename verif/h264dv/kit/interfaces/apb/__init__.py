"""APB, with the core as the slave."""
