"""Many sites of an enterprise at once."""

import datetime
from typing import Any

from django.http import HttpResponseBase
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.parsers import MultiPartParser
from rest_framework.request import Request
from rest_framework.response import Response

from apps.accounts.fields import YEAR
from apps.accounts.models import Enterprise
from apps.api.fields import NumberField, link
from apps.api.files import FileSerializer, bytes_of, reading_file
from apps.api.resources.jobs import JobSerializer, started, starts_job
from apps.api.rows import Rows, answer
from apps.api.serializers import Asked
from apps.api.tables import TablesSerializer, gives_tables, tables_answer
from apps.common.errors import InputError
from apps.common.validation import REQUIRED, Record
from apps.documents.reading import Sheet, read_sheets
from apps.documents.reading.limits import FILE_BYTES
from apps.filings.files import FILE_NAMES
from apps.fleet import listing, orders
from apps.fleet.copies import make_copy
from apps.fleet.copy_table import copy_template, read_copies
from apps.fleet.quarters import preview_quarter, quarter_table
from apps.fleet.states import SiteState, site_order, site_states, sites_of, usual_quarter
from apps.inventory.models import Site
from apps.reporting.records import QUARTERS, Span
from apps.reporting.summaries import reported_years
from apps.volumes.models import DOCUMENTS, FORMATS

PREVIEW = "Только проверить и показать, ничего не сохраняя."


class SiteCondition(Record):
    state: str
    text: str


class SiteStanding(Record):
    site: int
    name: str
    code: str
    branch: str
    run: SiteCondition
    verdict: SiteCondition
    volume: SiteCondition
    permit: SiteCondition
    permit_until: datetime.date | None
    quarter: SiteCondition
    norm: SiteCondition
    emitted_t: float | None


class SiteStandings(Record):
    year: int
    quarter: int
    sites: list[SiteStanding]


class SitePeriodPreview(Record):
    site: int | None
    name: str
    changes: int
    problems: list[str]  # with any, nothing of this site is saved
    lacking: list[str]  # the equipment that keeps the period from closing
    warnings: list[str]


class SitesPeriodPreview(Record):
    sites: list[SitePeriodPreview]
    warnings: list[str]


class CopiesPreview(Record):
    sites: list[dict[str, str | float | bool | None]]  # what each new site has of its own
    warnings: list[str]


def _year(**options: Any) -> serializers.IntegerField:
    return serializers.IntegerField(min_value=int(YEAR.least), max_value=int(YEAR.most), **options)


def _quarter(**options: Any) -> serializers.ChoiceField:
    return serializers.ChoiceField(list(QUARTERS.items()), **options)


class SiteStandingsSerializer(Asked):
    year = _year(required=False)
    quarter = _quarter(required=False, help_text="По умолчанию последний закончившийся.")
    search = serializers.CharField(default="", help_text="Слова из названия, кода, филиала или адреса.")
    branch = serializers.CharField(required=False)
    sort = serializers.ChoiceField(listing.SORTS, default="name")


class SitesOrderSerializer(Asked):
    action = serializers.ChoiceField(list(orders.ACTIONS))
    sites = serializers.ListField(child=link(Site), min_length=1, max_length=5000)
    year = _year(required=False, help_text="Для open, close, reopen и filings.")
    quarter = _quarter(required=False, help_text="Для open, close и reopen.")
    reason = serializers.CharField(required=False, max_length=400, help_text="Для reopen.")
    filings = serializers.ListField(
        child=serializers.ChoiceField(FILE_NAMES), min_length=1, required=False, help_text="Для filings."
    )
    document = serializers.ChoiceField(list(DOCUMENTS), default="volume", help_text="Для print.")
    extension = serializers.ChoiceField(list(FORMATS), default="pdf", help_text="Для print.")
    working = serializers.BooleanField(default=False, help_text="Для print: рабочий экземпляр.")


class SitesPeriodTableSerializer(TablesSerializer):
    year = _year()
    quarter = _quarter()
    branch = serializers.CharField(required=False)


class SitesPeriodFileSerializer(FileSerializer):
    year = _year()
    quarter = _quarter()
    close = serializers.BooleanField(default=False, help_text="Сразу закрыть период.")
    preview = serializers.BooleanField(default=False, help_text=PREVIEW)
    other_period = serializers.BooleanField(default=False, help_text="Принять таблицу другого периода.")


class SiteCopySerializer(Asked):
    name = serializers.CharField(max_length=300)
    code = serializers.CharField(required=False, allow_blank=True, max_length=40)
    branch = serializers.CharField(required=False, allow_blank=True, max_length=100)
    latitude = NumberField(required=False, min_value=-89, max_value=89)
    longitude = NumberField(required=False, min_value=-180, max_value=180)


class SiteCopiesFileSerializer(FileSerializer):
    preview = serializers.BooleanField(default=False, help_text=PREVIEW)


class EnterpriseSites(Rows):
    @extend_schema(
        summary="Состояние каждого объекта", parameters=[SiteStandingsSerializer], responses=SiteStandings
    )
    @action(detail=True, url_path="site-states")
    def site_states(self, request: Request, pk: int) -> Response:
        enterprise, asked = self.get_object(), self.asked(SiteStandingsSerializer)
        usual = usual_quarter(reported_years(self.user, enterprise))
        span = Span(asked.get("year", usual.year), asked.get("quarter", usual.quarter))
        states = listing.matching(
            site_states(self.user, enterprise, span), asked["search"], asked.get("branch")
        )
        sites = [_standing(state) for state in listing.in_order(states, asked["sort"])]
        return answer(SiteStandings(year=span.year, quarter=span.quarter, sites=sites))

    @starts_job("Одно задание для многих объектов: расчёт, печать, период или отчёты", SitesOrderSerializer)
    @action(["post"], detail=True)
    def batch(self, request: Request, pk: int) -> Response:
        enterprise, asked = self.get_object(), self.asked(SitesOrderSerializer)
        for name in orders.ACTIONS[asked["action"]]:
            if name not in asked:
                raise InputError(REQUIRED, name)
        ids = {site.pk for site in asked["sites"]}
        asked["sites"] = orders.selected(self.user, enterprise, ids)
        if strangers := ids - {site.pk for site in asked["sites"]}:
            raise InputError(f"объект {min(strangers)} — вариант или объект другого предприятия", "sites")
        return started(orders.start_batch(self.user, enterprise, **asked))

    @gives_tables("Таблица периода для всех объектов, чтобы заполнить её в Excel", SitesPeriodTableSerializer)
    @action(detail=True, url_path="period-table")
    def period_table(self, request: Request, pk: int) -> HttpResponseBase:
        enterprise, asked = self.get_object(), self.asked(SitesPeriodTableSerializer)
        sites = sites_of(self.user, enterprise).select_related("enterprise")
        sites = sites.filter(branch=asked["branch"]) if "branch" in asked else sites
        table = quarter_table(sorted(sites, key=site_order), Span(asked["year"], asked["quarter"]))
        return tables_answer({"entries": table}, table.caption, asked)

    @extend_schema(
        summary="Внести период многих объектов из одной книги",
        request=SitesPeriodFileSerializer,
        responses={200: SitesPeriodPreview, 202: JobSerializer},
    )
    @action(["post"], detail=True, url_path="period-upload", parser_classes=[MultiPartParser])
    def period_upload(self, request: Request, pk: int) -> Response:
        enterprise: Enterprise = self.get_object()
        asked = self.asked(SitesPeriodFileSerializer)
        span = Span(asked["year"], asked["quarter"])
        with reading_file():
            preview = preview_quarter(self.user, enterprise, span, _sheets(asked))
        if asked["preview"]:
            sites = [
                SitePeriodPreview(
                    site=one.site.pk if one.site else None,
                    name=one.name,
                    changes=len(one.changes),
                    problems=one.problems,
                    lacking=one.lacking,
                    warnings=one.warnings,
                )
                for one in preview.sites
            ]
            warnings = list(filter(None, [preview.other_periods, *preview.notes]))
            return answer(SitesPeriodPreview(sites=sites, warnings=warnings))
        if preview.other_periods and not asked["other_period"]:
            raise InputError(f"{preview.other_periods}; если так и нужно, подтвердите это", "other_period")
        return started(
            orders.start_entering(
                self.user, enterprise, span.year, span.quarter, preview.entries, asked["close"]
            )
        )


class SiteCopies(Rows):
    @extend_schema(summary="Создать объект по образцу этого", request=SiteCopySerializer)
    @action(["post"], detail=True)
    def copy(self, request: Request, pk: int) -> Response:
        return self.reply(make_copy(self.user, self.get_object(), self.asked(SiteCopySerializer)))

    @gives_tables("Шаблон книги, в которой по строке на каждый новый объект")
    @action(detail=True, url_path="copies-template")
    def copies_template(self, request: Request, pk: int) -> HttpResponseBase:
        table = copy_template(self.get_object())
        return tables_answer({"copies": table}, table.caption, self.asked(TablesSerializer))

    @extend_schema(
        summary="Создать много объектов по образцу этого и книге",
        request=SiteCopiesFileSerializer,
        responses={200: CopiesPreview, 202: JobSerializer},
    )
    @action(["post"], detail=True, parser_classes=[MultiPartParser])
    def copies(self, request: Request, pk: int) -> Response:
        model, asked = self.get_object(), self.asked(SiteCopiesFileSerializer)
        with reading_file():
            plan = read_copies(self.user, model, _sheets(asked))
            if not asked["preview"]:
                return started(orders.start_copying(self.user, model, plan.new))
        return answer(CopiesPreview(sites=plan.new, warnings=plan.notes))


def _sheets(asked: dict[str, Any]) -> list[Sheet]:
    return read_sheets(bytes_of(asked["file"], FILE_BYTES), "")


def _standing(state: SiteState) -> SiteStanding:
    badges = {name: getattr(state, name) for name in listing.BADGES}
    return SiteStanding(
        site=state.site.pk,
        name=state.site.name,
        code=state.site.code,
        branch=state.site.branch,
        permit_until=state.permit.until,
        emitted_t=None if state.emitted is None else float(state.emitted),
        **{name: SiteCondition(state=badge.state, text=badge.text) for name, badge in badges.items()},
    )
