"""What several benches use. No bench imports another."""
