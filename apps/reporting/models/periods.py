import gzip
from collections import defaultdict
from collections.abc import Container, Iterator, Mapping
from typing import Any, cast

from django.db import models
from django.utils import timezone

from apps.accounts.fields import YEAR, unique
from apps.accounts.models import Owned
from apps.common.errors import InputError
from apps.common.text import capital
from apps.inventory.models import Equipment, Site
from apps.inventory.models.equipment import in_inputs, materials_of
from apps.inventory.models.stamped import Stamped
from apps.reporting.questions import Question, questions, read_answers, stray_label
from apps.reporting.records import KINDS, QUARTERS, FeeBasis, Kept, Kind, Span, UnitSheet
from apps.web.differences import text_of

MIXED = "год ведётся либо по кварталам, либо целиком, иначе выброс сложится дважды"
FEE_PART, HELD_PART = "fee", "held"


class Period(Owned):
    owner_field = "site"
    regulator_sees = models.Q(closed=True)

    site = models.ForeignKey(Site, models.CASCADE, related_name="periods")
    year = models.IntegerField("Год", validators=[YEAR])
    quarter = models.IntegerField("Период", choices=QUARTERS, default=1)
    kind = models.CharField("Вид", max_length=7, choices=KINDS, default="actual")
    note = models.CharField("Примечание", max_length=500, blank=True)
    closed = models.BooleanField("Закрыт", default=False)
    closed_at = models.DateTimeField("Когда закрыт", null=True, blank=True, editable=False)
    closed_by = models.CharField("Кто закрыл", max_length=320, blank=True, editable=False)

    reopening = False  # set by `reopen_period` alone, for the one save that a closed period allows

    class Meta:
        ordering = ["-year", "kind", "quarter"]
        verbose_name = "отчётный период"
        verbose_name_plural = "отчётные периоды"
        constraints = [
            unique("site", "year", "kind", "quarter", name="one_period", message="такой период уже есть")
        ]

    def __str__(self) -> str:
        return str(self.span)

    @property
    def span(self) -> Span:
        return Span(self.year, self.quarter, cast(Kind, self.kind))

    @property
    def not_begun(self) -> bool:
        """An actual period of the future, which can have no facts yet."""
        return self.kind == "actual" and self.span.first_day > timezone.localdate()

    @property
    def derived_name(self) -> str:
        """The name under which its outcomes are stored while it is open."""
        return f"{self.kind} period {self.year}/{self.quarter}"

    def require_open(self) -> None:
        if self.closed:
            raise InputError(f"период «{self}» закрыт: чтобы изменить его, сначала откройте его заново")

    def check_unlocked(self, deleting: bool) -> None:
        if deleting:
            self.require_open()

    def clean_in_database(self) -> None:
        same = Period.objects.filter(site=self.site, year=self.year, kind=self.kind).exclude(pk=self.pk)
        if (same.filter(quarter=0) if self.quarter else same).exists():
            raise InputError(MIXED, "quarter")

    def before_save(self, stored: Owned | None, author: str) -> None:
        if not isinstance(stored, Period):
            return
        if not self.reopening:
            stored.require_open()
        if stored.span.share != self.span.share and stored.activities.exists():
            cause = "в периоде уже есть данные: квартал нельзя сделать годом и наоборот; скопируйте период"
            raise InputError(cause, "quarter")

    def kept(self) -> Kept:
        """Of a closed period, without its sheets."""
        return self.parts.get(name="outcomes").as_kept()

    def kept_sheet(self, key: str) -> UnitSheet | None:
        part = self.parts.filter(name=f"sheet/{key}").first()
        return UnitSheet.model_validate_json(gzip.decompress(part.data)) if part else None

    def kept_whole(self) -> Kept:
        parts = {
            part.name: gzip.decompress(part.data) for part in self.parts.exclude(name=FEE_PART).order_by("pk")
        }
        kept = Kept.model_validate_json(parts.pop("outcomes"))
        kept.sheets = {name[6:]: UnitSheet.model_validate_json(data) for name, data in parts.items()}
        return kept

    def kept_fee(self) -> FeeBasis | None:
        """The last period of a closed year keeps the basis of that year's fee."""
        part = self.parts.filter(name=FEE_PART).first()
        return FeeBasis.model_validate_json(gzip.decompress(part.data)) if part else None

    def store_fee(self, basis: FeeBasis) -> None:
        data = gzip.compress(basis.model_dump_json(exclude_defaults=True).encode(), 3)
        self.parts.update_or_create(name=FEE_PART, defaults={"data": data})

    def held(self) -> Kept | None:
        """Of a reopened period: the outcomes that stay as they were closed until their data is edited."""
        part = self.parts.filter(name=HELD_PART).first()
        return part.as_kept() if part else None

    def hold(self, held: Kept) -> None:
        self.parts.filter(name=HELD_PART).delete()
        if held.outcomes:
            self.parts.create(name=HELD_PART, data=gzip.compress(held.model_dump_json().encode(), 3))

    def release(self, keys: Container[str]) -> list[str]:
        """From now on this equipment follows the inventory. Returns those of its keys that were held."""
        held = self.held() or Kept(outcomes=[])
        if released := [outcome.key for outcome in held.outcomes if outcome.key in keys]:
            held.outcomes = [outcome for outcome in held.outcomes if outcome.key not in keys]
            held.sheets = {key: sheet for key, sheet in held.sheets.items() if key not in keys}
            self.hold(held)
        return released

    def store(self, kept: Kept) -> None:
        texts = {"outcomes": kept.model_dump_json(exclude={"sheets"}, exclude_defaults=True)}
        texts |= {f"sheet/{key}": sheet.model_dump_json() for key, sheet in kept.sheets.items()}
        parts = [PeriodPart(period=self, name=n, data=gzip.compress(t.encode(), 3)) for n, t in texts.items()]
        PeriodPart.objects.bulk_create(parts, batch_size=200)


class PeriodPart(models.Model):
    """Compressed JSON of what a closed period keeps. A page reads only the part that it shows."""

    period = models.ForeignKey(Period, models.CASCADE, related_name="parts")
    name = models.CharField(max_length=30)
    data = models.BinaryField()

    class Meta:
        constraints = [models.UniqueConstraint(fields=["period", "name"], name="one_period_part_of_a_name")]

    def __str__(self) -> str:
        return f"{self.name} of period {self.period_id}"

    def as_kept(self) -> Kept:
        return Kept.model_validate_json(gzip.decompress(self.data))


class Activity(Stamped):
    """What one piece of equipment did in a period: the inputs that are its own there, by `Question.key`."""

    owner_field = "period"

    period = models.ForeignKey(Period, models.CASCADE, related_name="activities")
    equipment = models.ForeignKey(
        Equipment, models.CASCADE, related_name="activities", verbose_name="Оборудование"
    )
    idle = models.BooleanField("Не работало", default=False)
    inputs = models.JSONField("Данные за период", default=dict, blank=True)

    class Meta:
        ordering = ["period_id", "equipment_id"]
        verbose_name = "данные за период"
        verbose_name_plural = "данные за период"
        constraints = [unique("period", "equipment", name="one_activity", message="данные уже внесены")]

    def __str__(self) -> str:
        return f"{self.equipment}: {self.period}"

    @staticmethod
    def describe_inputs(state: Mapping[str, Any]) -> Iterator[tuple[str, str]]:
        unit = Equipment.objects.filter(pk=state["equipment_id"]).first()
        asked = {question.key: question for question in _questions_of(unit, "actual")} if unit else {}
        strays: dict[str, list[str]] = defaultdict(list)
        for key, value in state["inputs"].items():
            if key in asked:
                yield asked[key].label, asked[key].shown(value)
            else:
                strays[stray_label(key, unit.method if unit else "")].append(text_of(value))
        yield from ((capital(label), "; ".join(values)) for label, values in strays.items())

    def label_in_inputs(self, key: str) -> str:
        if self.equipment_id is None:
            return ""
        asked = {question.key: question.title for question in _questions_of(self.equipment, "actual")}
        return asked.get(key) or stray_label(key, self.equipment.method)

    def check_unlocked(self, deleting: bool) -> None:
        # It may go and come back along with its equipment, since a closed period keeps its own sheets.
        restored = self.pk and self._state.adding
        if not deleting and not restored:
            self.period.require_open()

    def delete(self, *args: Any, **kwargs: Any) -> tuple[int, dict[str, int]]:
        self.period.require_open()  # a cascade does not come here
        self.period.release({key_of(self.equipment)})
        return super().delete(*args, **kwargs)

    def clean_in_database(self) -> None:
        if not isinstance(self.inputs, dict):
            raise InputError("нужен объект с полями", "inputs")
        span, unit = self.period.span, self.equipment
        try:
            self.inputs = read_answers(_questions_of(unit, span.kind), self.inputs, span)
        except InputError as error:
            raise in_inputs(error) from None


def key_of(unit: Equipment) -> str:
    """Its `Outcome.key`."""
    return f"{unit.source.number}.{unit.number}"


def _questions_of(unit: Equipment, kind: Kind) -> list[Question]:
    return questions(unit.method, unit.inputs, kind, materials_of(unit.source.site.enterprise))
