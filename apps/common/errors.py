"""The one error that means "the user can fix this"."""

import re
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from typing import NamedTuple

# Latin names and indices, as in "emissions[1052].t_year". A file's name is not a path of fields.
_PATH = re.compile(r"(\d+\.)*[a-z_][a-z0-9_]*(\[[^\]]*\]|\.[A-Za-z0-9_]+)*")
_FILE = re.compile(
    r".*\.(csv|docx?|dxf|geojson|jpe?g|json|km[lz]|ods|pdf|png|tiff?|txt|xls[xm]?|xml|zip)", re.I
)


def is_path(place: str) -> bool:
    """Whether this is a place as programs name it, which means nothing to a user."""
    return bool(_PATH.fullmatch(place)) and not _FILE.fullmatch(place)


class NamedPlace(str):
    """A path that also knows its field's label. Programs compare the path, and people read the label."""

    label: str

    def __new__(cls, path: str, label: str = "") -> "NamedPlace":
        place = super().__new__(cls, path)
        place.label = label
        return place


def _named(place: str) -> str:
    return place.label if isinstance(place, NamedPlace) else place


class Problem(NamedTuple):
    place: str  # a field path such as "sources.0.height_m", a cell, or "" for the input as a whole
    cause: str  # in Russian

    def __str__(self) -> str:
        return f"{self.place}: {self.cause}" if self.place else self.cause

    @property
    def text(self) -> str:
        """For a page or a message. Unlike the command line, these leave out a path that has no label."""
        parts = [part for part in _named(self.place).split(": ") if part and not is_path(part)]
        return ": ".join([*parts, self.cause])


class InputError(Exception):
    """Bad input. Commands print it and exit 2; forms put each problem beside its field; pages show `text`."""

    def __init__(self, problems: str | Iterable[Problem], place: str = "") -> None:
        self.problems = [Problem(place, problems)] if isinstance(problems, str) else list(problems)
        super().__init__(self.problems)

    def __str__(self) -> str:
        return "\n".join(map(str, self.problems))

    @property
    def text(self) -> str:
        return "\n".join(problem.text for problem in self.problems)

    def within(self, outer: str) -> "InputError":
        def nested(place: str) -> str:
            if isinstance(place, NamedPlace):
                return NamedPlace(f"{outer}: {place}", f"{outer}: {place.label}")
            return f"{outer}: {place}" if place else outer

        return InputError(Problem(nested(place), cause) for place, cause in self.problems)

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
