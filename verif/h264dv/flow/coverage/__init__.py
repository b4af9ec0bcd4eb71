"""Coverage of all jobs, merged and waived."""
