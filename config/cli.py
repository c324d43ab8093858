"""Sends a command line to a file command, which needs no database, or to Django."""

import argparse
import io
import os
import sys
from importlib import import_module

from apps.common.errors import InputError

# Each module has a docstring, `add_arguments(parser)` and `run(args)`, which may return an exit code.
FILE_COMMANDS = {
    "calc": "apps.methods.command",
    "disperse": "apps.dispersion.command",
    "limits": "apps.norming.command",
    "read": "apps.exchange.commands.read",
    "volume": "apps.exchange.commands.volume",
    "report": "apps.exchange.commands.report",
    "verify": "apps.exchange.commands.verify",
}


def run(argv: list[str]) -> int:
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(encoding="utf-8")
    try:
        if argv and argv[0] in FILE_COMMANDS:
            return _run_file_command(argv[0], argv[1:])
    except InputError as error:
        print(error, file=sys.stderr)
        return 2
    os.environ.setdefault("DJANGO_SETTINGS_MODULE", "config.settings")
    return 0


def _run_file_command(name: str, argv: list[str]) -> int:
    module = import_module(FILE_COMMANDS[name])
    parser = argparse.ArgumentParser(prog=f"predel {name}", description=module.__doc__)
    module.add_arguments(parser)
    return module.run(parser.parse_args(argv)) or 0
