"""The steps of a formal proof; `flow.formal` runs them."""
