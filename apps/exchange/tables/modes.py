"""A source that stands in a table several times, once for each mode, each with its own gas."""

from dataclasses import dataclass, field

from apps.exchange.tables.drafts import DraftSource
from apps.exchange.tables.emissions import REPEATS
from apps.exchange.tables.findings import Findings


@dataclass
class TableMode:
    gas: dict[str, float] = field(default_factory=dict)  # the speed, flow and temperature
    places: dict[str, str] = field(default_factory=dict)
    g_s: float = 0  # of all its substances


class SourceModes:
    def __init__(self) -> None:
        self.current = TableMode()
        self.all = [self.current]

    def enter(self, gas: dict[str, float], places: dict[str, str]) -> None:
        """A row belongs to the mode whose gas it does not contradict, or opens a new one."""
        for mode in (self.current, *self.all):
            if all(mode.gas.get(name, value) == value for name, value in gas.items()):
                break
        else:
            self.all.append(mode := TableMode())
        mode.gas.update(gas)
        mode.places = places | mode.places
        self.current = mode

    def settle(self, source: DraftSource, findings: Findings) -> None:
        """A source has one mouth, so it takes the gas of the mode that emits most."""
        first = taken = self.all[0]
        if len(self.all) > 1:
            key, place = f"repeat:{source.number}", next(iter(self.all[1].places.values()))
            text = (
                f"У источника {source.number} несколько режимов с разными параметрами газа. "
                "Как их считать? Газ будет взят из режима с наибольшим выбросом."
            )
            answer = findings.ask(key, place, text, REPEATS)
            findings.questions[key].text = text  # a repeated substance may have asked it first
            if answer != "first":
                taken = max(self.all, key=lambda mode: mode.g_s)
            if answer:
                cause = f"у источника {source.number} из нескольких режимов взят газ этого"
                findings.note(next(iter(taken.places.values())), cause)
        # What a later mode leaves blank is as in the first. A speed and a flow only go together.
        blank = {"temperature_c"} if taken.gas.keys() - {"temperature_c"} else first.gas.keys()
        source.values |= {name: value for name, value in first.gas.items() if name in blank} | taken.gas
        source.places |= first.places | taken.places
