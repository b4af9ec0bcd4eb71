"""One module a command, with `add_arguments(parser)` and `run(args, out)`.

`run` returns what --json prints. Each command has its line in `COMMANDS` of `cli/main.py`.
"""
