"""The one error that means "the user can fix this"."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from typing import NamedTuple


class Problem(NamedTuple):
    place: str  # a field path such as "sources.0.height_m", a cell, or "" for the input as a whole
    cause: str  # in Russian

    def __str__(self) -> str:
        return f"{self.place}: {self.cause}" if self.place else self.cause


class InputError(Exception):
    """Bad input. Commands print it and exit 2; forms and the API put each problem beside its field."""

    def __init__(self, problems: str | Iterable[Problem], place: str = "") -> None:
        self.problems = [Problem(place, problems)] if isinstance(problems, str) else list(problems)
        super().__init__(self.problems)

    def __str__(self) -> str:
        return "\n".join(map(str, self.problems))

    def within(self, outer: str) -> "InputError":
        return InputError(
            Problem(f"{outer}: {p.place}" if p.place else outer, p.cause) for p in self.problems
        )

    def under(self, path: str) -> "InputError":
        """The same problems, with a field's path in front of each of their own paths."""
        return InputError(
            Problem(".".join(filter(None, [path, problem.place])), problem.cause) for problem in self.problems
        )


@contextmanager
def located(outer: object) -> Iterator[None]:
    """Puts a file or object name in front of the place of any InputError raised inside."""
    try:
        yield
    except InputError as error:
        raise error.within(str(outer)) from None
