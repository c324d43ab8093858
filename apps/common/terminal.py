"""A command's progress: one line on standard error, on a terminal only."""

import shutil
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager


@contextmanager
def progress_line() -> Iterator[Callable[[float, str], None]]:
    width = shutil.get_terminal_size().columns - 1

    def write(text: str) -> None:
        if sys.stderr.isatty():
            print(f"\r{text[:width]:<{width}}\r", end="", file=sys.stderr, flush=True)

    try:
        yield lambda done, stage: write(f"{done:4.0%} {stage}")
    finally:
        write("")
