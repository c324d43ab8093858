"""Sends a command line to a file command, which needs no database, or to Django."""

import argparse
import atexit
import gc
import io
import os
import sys
import tempfile
from importlib import import_module

from apps.common.errors import InputError
from config import environment

# Each module has a docstring, `add_arguments(parser)` and `run(args)`, which may return an exit code.
FILE_COMMANDS = {
    "calc": "apps.methods.command",
    "disperse": "apps.dispersion.command",
    "limits": "apps.norming.command",
    "read": "apps.exchange.commands.read",
}
# These check an archive by the models' own rules, so they need Django, but never the user's data.
ARCHIVE_COMMANDS = {
    "volume": "apps.exchange.commands.volume",
    "report": "apps.exchange.commands.report",
    "verify": "apps.exchange.commands.verify",
}
USAGE = """\
predel demo [--port N]                        запустить с демонстрационными данными
predel serve [--port N]                       запустить с вашими данными
predel token USER [--demo]                    выдать токен API
predel calc FILE                              рассчитать выброс по одной методике
predel disperse FILE                          рассчитать рассеивание
predel limits FILE                            найти наибольшие допустимые выбросы
predel read FILE                              прочитать таблицу источников
predel volume ARCHIVE -o OUT.pdf              напечатать том (.pdf, .docx, .xlsx)
predel report ARCHIVE --year Y -o OUT.xlsx    отчёт за год, 2-ТП и плата
predel verify ARCHIVE                         пересчитать выпущенный том
predel backup FILE, predel restore FILE       резервная копия
predel web, predel worker, predel health      части установки на сервере
predel help                                   остальные команды (Django)"""


def run(argv: list[str]) -> int:
    collect_garbage_less_often()
    if isinstance(sys.stdout, io.TextIOWrapper):
        # Half of an emoji, left by a cut name, goes out as the JSON escape that it came in as.
        sys.stdout.reconfigure(encoding="utf-8", errors="backslashreplace")
    if not argv or argv[0] in ("-h", "--help"):
        print(USAGE)
        return 0
    os.environ["DJANGO_SETTINGS_MODULE"] = "config.settings"
    try:
        if argv[0] in FILE_COMMANDS:
            return _run_module(FILE_COMMANDS[argv[0]], argv)
        if argv[0] in ARCHIVE_COMMANDS:
            return _run_apart(ARCHIVE_COMMANDS[argv[0]], argv)
        return _run_django(argv)
    except InputError as error:
        print(error, file=sys.stderr)
        return 2
    except KeyboardInterrupt:
        return 130
    except BrokenPipeError:  # the reader, such as `head`, has seen enough
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 141


def collect_garbage_less_often() -> None:
    """Python looks for cycles after every 700 new objects, which took a third of each command's start."""
    gc.set_threshold(50_000)
    atexit.register(gc.freeze)  # and once more on leaving, when the system is about to free everything


def _run_module(name: str, argv: list[str]) -> int:
    module = import_module(name)
    parser = argparse.ArgumentParser(prog=f"predel {argv[0]}", description=module.__doc__)
    module.add_arguments(parser)
    return module.run(parser.parse_args(argv[1:])) or 0


def _run_apart(name: str, argv: list[str]) -> int:
    import django

    with tempfile.TemporaryDirectory(prefix="predel-") as folder:
        os.environ.update(PREDEL_DATA_DIR=folder, DATABASE_URL="", REDIS_URL="")
        environment.check()
        django.setup()
        return _run_module(name, argv)


def _run_django(argv: list[str]) -> int:
    import django
    from django.core.management import execute_from_command_line, get_commands
    from django.db import DatabaseError

    if (argv[0] == "demo" or "--demo" in argv) and not os.environ.get("PREDEL_DATA_DIR"):
        os.environ["PREDEL_DATA_DIR"] = str(environment.default_data_dir(demo=True))
    if argv[0] in ("demo", "serve"):  # their terminal shows the address and the logins
        os.environ.setdefault("PREDEL_LOG_LEVEL", "WARNING")
    environment.check()
    django.setup()
    if argv[0] not in (*get_commands(), "help", "version", "--version"):
        raise InputError(f"нет команды «{argv[0]}». Есть такие:\n{USAGE}")
    try:
        execute_from_command_line(["predel", *(word for word in argv if word != "--demo")])
    except DatabaseError as error:
        if "--traceback" in argv:
            raise
        raise InputError(str(error).strip(), "ошибка базы данных") from None
    return 0
