"""What a site's last runs worked out, kept in files so that the next run computes only what has changed.

Every outcome is kept under a digest of all that reaches it, so nothing here ever has to be declared out of
date. The files may be deleted at any time. They hold pickles, and so never travel in a backup or an archive.
"""

import hashlib
import pickle
from collections.abc import Callable, Sequence
from functools import cached_property
from importlib.metadata import version
from itertools import islice
from pathlib import Path
from typing import Any

import apps
from apps.dispersion.work import Item, Outcome, Work, digest
from apps.documents.cache import Cache
from apps.methods.core import all_methods
from apps.runs import result
from apps.runs.computing import AirAnswer

MOST_BYTES = 500 * 2**20  # of all sites together
LIBRARIES = ("highspy", "numba", "numpy", "pydantic", "shapely")


def _code_digest() -> str:
    root, state = Path(apps.__file__).parent, hashlib.sha256()
    for package in ("common", "geodesy", "dispersion", "norming", "runs"):
        for path in sorted((root / package).rglob("*.py")):
            state.update(path.read_bytes())
    return state.hexdigest()


# Read at once, while the files are still those that were imported: an upgrade may replace them later.
CODE = digest(_code_digest(), [version(name) for name in LIBRARIES])


def program_digest() -> str:
    """Nothing is remembered across a change of the release, the calculation, a method or the code."""
    editions = sorted((name, method.edition) for name, method in all_methods().items())
    return digest(result.PROGRAM, result.CALCULATION, editions, CODE)


class RunMemory:
    """For one run. It writes under the first of the sites' ids, and reads from the first that has a file."""

    def __init__(self, folder: Path, sites: Sequence[int], work: Work) -> None:
        self.files, self.sites, self._work = Cache(folder), sites, work
        self._program = program_digest()
        self._used: dict[str, Any] = {}
        self._has_news = False

    def recall(self, question: str, answer: Callable[[], AirAnswer]) -> AirAnswer:
        """The whole answer, where an edit has not reached the air at all."""
        known: AirAnswer | None = self._read("answer", question)
        if known:
            return known
        try:
            found = answer()
            self._write("answer", found, question)
            return found
        finally:
            self._keep_outcomes()  # also of a run that was stopped, so that it goes on from there
            self.files.trim(MOST_BYTES)

    def work(
        self, function: Callable[[list[Item]], list[Outcome]], items: Sequence[Item], keys: Sequence[str], /
    ) -> list[Outcome]:
        new = {key: item for key, item in zip(keys, items, strict=True) if key not in self._earlier}
        self._used.update((key, self._earlier[key]) for key in keys if key not in new)
        if new:
            self._used.update(zip(new, self._work(function, list(new.values()), list(new)), strict=True))
            self._has_news = True
        return [self._used[key] for key in keys]

    @cached_property
    def _earlier(self) -> dict[str, Any]:
        return self._read("outcomes") or {}

    def _keep_outcomes(self) -> None:
        """This run's, and the latest of the others, so that taking an edit back is quick too."""
        if self._has_news:
            others = ((key, outcome) for key, outcome in self._earlier.items() if key not in self._used)
            room = max(len(self._used) // 2, len(self._earlier) - len(self._used))
            self._write("outcomes", self._used | dict(islice(others, room)))

    def _read(self, name: str, question: str = "") -> Any:
        heading = digest(self._program, question).encode()
        for site in self.sites:
            data = self.files.get(f"{name} {site}".encode())
            if data and data.startswith(heading):
                return pickle.loads(data[len(heading) :])
        return None

    def _write(self, name: str, value: object, question: str = "") -> None:
        heading = digest(self._program, question).encode()
        self.files.put(f"{name} {self.sites[0]}".encode(), heading + pickle.dumps(value))
