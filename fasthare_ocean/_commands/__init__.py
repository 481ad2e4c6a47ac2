"""The subcommands. Each has ``HELP``, ``add_arguments`` and ``run``, which returns a report."""
