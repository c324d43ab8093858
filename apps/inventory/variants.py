"""Turns what leaves by one source into the variants that dispersion takes.

There is a variant for each set of modes in which the same equipment runs. Equipment in a group adds more.
Where the mouth is the same whoever runs, each such piece is a variant of its own, and the variants add up.
Where it is not, as on a stack that takes its flow from its boilers, each allowed line-up is a variant, and
these are alternatives.
"""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from itertools import islice, product
from typing import NamedTuple

from apps.common.errors import InputError
from apps.common.validation import Record
from apps.inventory.emissions import UnitEmission
from apps.inventory.hoods import Feed
from apps.inventory.mouths import Mouth, joint_mouth
from apps.inventory.records import Snapshot, SourceRecord
from apps.inventory.roster import Roster, hood_group, runs_in
from apps.norming.settling import dust_settling

MOST_LINEUPS = 2000  # twelve different units on one stack, six of them running, have 924


class Rate(Record):
    code: str
    g_s: float
    t_year: float
    settling: float = 1


class Variant(Record):
    """A source in the modes in which the same equipment runs."""

    modes: list[str]  # empty: in all
    equipment: list[int]  # of this source; the hoods that it receives are not listed
    mouth: Mouth
    emissions: list[Rate]  # t_year is shared among the variants so that it sums to the source's
    uses: dict[str, int] = {}  # the places that it takes in each of `Totals.equipment_groups`
    choice: str = ""  # of the variants with the same non-empty choice, at most one runs
    substitute: Mouth | None = None  # the widened or virtual mouth; the source's `jet` says which

    @property
    def computed_mouth(self) -> Mouth:
        """The mouth that dispersion takes."""
        return self.substitute or self.mouth


class Lineup(NamedTuple):
    """The feeds of one variant, by their indices."""

    running: list[int]
    # How far each feed's tonnes belong here. Of three like units with two running, each has two thirds.
    presence: dict[int, float]
    mouth_from: list[int]
    is_alternative: bool = False


def group_of(feed: Feed) -> str | None:
    """The group in which the feed takes a place at the source that it leaves by."""
    if feed.unit.group is not None and feed.part == "hood":
        return hood_group(feed.unit.group)
    return feed.unit.group


class VariantMaker:
    """For the normal feeds of one source, or for its accidents. `remarks` gathers those of the mouths."""

    def __init__(
        self, snapshot: Snapshot, source: SourceRecord, feeds: Sequence[Feed], roster: Roster
    ) -> None:
        self.snapshot, self.source, self.feeds, self.roster = snapshot, source, feeds, roster
        self.groups = [group_of(feed) for feed in feeds]
        self.settling = [{e.code: self._settling(feed, e) for e in feed.emissions} for feed in feeds]
        self.remarks: dict[str, None] = {}

    def variants(self, choice: str) -> list[Variant]:
        """`choice` names the alternatives, should there be any."""
        every_mode = self.roster.modes or [""]
        modes_of = defaultdict(list)
        for mode in every_mode:
            able = tuple(index for index, feed in enumerate(self.feeds) if runs_in(feed.unit.modes, mode))
            if able:
                modes_of[able, self._fewest(able, mode)].append(mode)
        lineups = [
            (lineup, [] if modes == every_mode else modes)
            for (able, fewest), modes in modes_of.items()
            for lineup in self._lineups(list(able), dict(fewest))
        ]
        appearances: dict[int, float] = defaultdict(float)
        for lineup, _ in lineups:
            for index, presence in lineup.presence.items():
                appearances[index] += presence
        variants = []
        for lineup, modes in lineups:
            mouth, remarks = self._mouth(lineup.mouth_from)
            self.remarks |= dict.fromkeys(remarks)
            running = [self.feeds[index] for index in lineup.running]
            variants.append(
                Variant(
                    modes=modes,
                    equipment=[feed.unit.number for feed in running if feed.part != "hood"],
                    mouth=mouth,
                    emissions=self._rates(lineup, appearances),
                    uses=dict(self._places(lineup.running)),
                    choice=choice if lineup.is_alternative else "",
                )
            )
        return variants

    def _places(self, indices: Sequence[int]) -> Counter[str]:
        return Counter(group for index in indices if (group := self.groups[index]) is not None)

    def _fewest(self, able: Sequence[int], mode: str) -> tuple[tuple[str, int], ...]:
        """How many of each group run here at the least, when as many run on the site as are allowed.

        "Two of three" means the same as the three modes with two running. Part load is not looked at, just as
        it is not for equipment outside groups.
        """
        fewest = []
        for group, here in sorted(self._places(able).items()):
            elsewhere = max(self.roster.members(group, mode, self.source.season) - here, 0)
            fewest.append((group, min(here, max(self.roster.at_most[group] - elsewhere, 0))))
        return tuple(fewest)

    def _lineups(self, able: list[int], fewest: dict[str, int]) -> list[Lineup]:
        fixed = [index for index in able if self.groups[index] is None]
        grouped = [index for index in able if self.groups[index] is not None]
        if grouped and not self._adds_up(fixed, grouped):
            return self._alternatives(fixed, grouped, fewest)
        parts = [fixed, *([index] for index in grouped)]
        return [Lineup(part, dict.fromkeys(part, 1), able) for part in parts if part]

    def _adds_up(self, fixed: list[int], grouped: list[int]) -> bool:
        """Whether the mouth and the settling of each substance are the same whoever runs."""
        settlings = {pair for index in fixed + grouped for pair in self.settling[index].items()}
        if len(settlings) > len(dict(settlings)):
            return False
        whole, _ = self._mouth(fixed + grouped)
        parts = [fixed, *([*fixed, index] for index in grouped)]
        return all(self._mouth(part)[0] == whole for part in parts if part)

    def _alternatives(self, fixed: list[int], grouped: list[int], fewest: dict[str, int]) -> list[Lineup]:
        """Like units are counted rather than told apart, so eight of twelve like boilers are one line-up."""
        alike: dict[str, dict[str, list[int]]] = {group: defaultdict(list) for group in fewest}
        for index in grouped:
            alike[str(self.groups[index])][self._likeness(index)].append(index)
        options = [
            list(
                islice(
                    _picks(list(kinds.values()), fewest[group], self.roster.at_most[group]), MOST_LINEUPS + 1
                )
            )
            for group, kinds in alike.items()
        ]
        combinations = list(islice(product(*options), MOST_LINEUPS + 1))
        if len(combinations) > MOST_LINEUPS:
            raise InputError(
                f"у оборудования из групп больше {MOST_LINEUPS} сочетаний, и при каждом своё устье: задайте "
                "расход и температуру у самого источника или разделите группу",
                f"Источник {self.source.number}",
            )
        lineups = []
        for combination in combinations:
            running, presence = list(fixed), dict.fromkeys(fixed, 1.0)
            for units, count in (pick for picks in combination for pick in picks if pick[1]):
                running += units[:count]
                presence |= dict.fromkeys(units, count / len(units))
            if running:
                lineups.append(Lineup(sorted(running), presence, sorted(running), is_alternative=True))
        return lineups

    def _likeness(self, index: int) -> str:
        """Is equal for two feeds that a variant cannot tell apart, whatever their hours of work."""
        feed = self.feeds[index]
        outlet = None if feed.part == "hood" else feed.unit.sheet.outlet
        rates = [(emission.code, emission.g_s) for emission in feed.emissions]
        return repr((outlet, feed.unit.working_units, rates, self.settling[index]))

    def _mouth(self, indices: Sequence[int]) -> tuple[Mouth, list[str]]:
        """The gas flow that a method computes stays with the equipment's own source."""
        feeds = [self.feeds[index] for index in sorted(indices)]
        units = [feed.unit for feed in feeds if feed.part != "hood"]
        return joint_mouth(self.source, units, self.snapshot.site.summer_temperature_c)

    def _rates(self, lineup: Lineup, appearances: dict[int, float]) -> list[Rate]:
        rates: dict[str, Rate] = {}
        for index, presence in sorted(lineup.presence.items()):
            for emission in self.feeds[index].emissions:
                rate = rates.setdefault(emission.code, Rate(code=emission.code, g_s=0, t_year=0))
                if index in lineup.running:
                    rate.g_s += emission.g_s
                rate.t_year += (emission.t_year or 0) * presence / appearances[index]
                rate.settling = max(rate.settling, self.settling[index][emission.code])
        return [rates[code] for code in sorted(rates)]

    def _settling(self, feed: Feed, emission: UnitEmission) -> float:
        if self.snapshot.substance[emission.code].state != "solid":
            return 1
        units = self.snapshot.source[feed.home].equipment
        typed = next(unit.settling for unit in units if unit.number == feed.unit.number)
        return typed or dust_settling(emission.cleaning_percent)


def _picks(kinds: list[list[int]], fewest: int, most: int) -> Iterator[list[tuple[list[int], int]]]:
    """Every way to say how many units of each kind run, with from `fewest` to `most` running in all."""
    if not kinds:
        yield []
        return
    units, *rest = kinds
    others = sum(map(len, rest))
    for count in range(min(len(units), most), max(fewest - others, 0) - 1, -1):
        for picks in _picks(rest, fewest - count, most - count):
            yield [(units, count), *picks]
