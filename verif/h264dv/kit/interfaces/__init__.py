"""One folder for each kind of interface. docs/interfaces/README.md says how to add one."""
