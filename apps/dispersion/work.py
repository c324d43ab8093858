"""How a run hands out its pieces of work, so that none is done twice and workers can share them.

A study and the norming call `work(function, items, keys)` for every costly step. An item is one substance,
group or limit, or one tile of its field. The callers promise three things:

- `function(items)` gives one outcome for each item, and an outcome does not depend on the other items. A list
  may be divided anywhere. Neighbouring items share their plumes, so long runs of them are the cheapest.
- The function, the items and the outcomes can be pickled. Nobody changes an outcome.
- A key is a digest of all that reaches the item's outcome, and of nothing else. It names the step too.
"""

import hashlib
from collections.abc import Callable, Sequence
from typing import Any, Protocol, TypeVar

import numpy as np

Item = TypeVar("Item")
Outcome = TypeVar("Outcome")


class Work(Protocol):
    def __call__(
        self, function: Callable[[list[Item]], list[Outcome]], items: Sequence[Item], keys: Sequence[str], /
    ) -> list[Outcome]:
        """Must return what `function(list(items))` does."""


def directly(
    function: Callable[[list[Item]], list[Outcome]], items: Sequence[Item], keys: Sequence[str], /
) -> list[Outcome]:
    return function(list(items))


class Remembering:
    """Passes on to `work` only the items whose keys it has not seen."""

    def __init__(self, work: Work = directly) -> None:
        self.work = work
        self.outcomes: dict[str, Any] = {}

    def __call__(
        self, function: Callable[[list[Item]], list[Outcome]], items: Sequence[Item], keys: Sequence[str], /
    ) -> list[Outcome]:
        new = {key: item for key, item in zip(keys, items, strict=True) if key not in self.outcomes}
        if new:
            self.outcomes.update(zip(new, self.work(function, list(new.values()), list(new)), strict=True))
        return [self.outcomes[key] for key in keys]


def digest(*parts: object) -> str:
    """Of arrays of numbers, and of values whose `repr` tells all about them."""
    state = hashlib.blake2b(digest_size=20)
    for part in parts:
        data = part.tobytes() if isinstance(part, np.ndarray) else repr(part).encode()
        state.update(len(data).to_bytes(8, "little") + data)
    return state.hexdigest()
