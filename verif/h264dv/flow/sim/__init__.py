"""One job: its harness, its build, its run and its waves."""
