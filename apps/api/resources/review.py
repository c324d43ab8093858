"""Issued volumes and what came of them."""

from typing import Any

from django.db.models import QuerySet
from django.http import HttpResponse, HttpResponseBase
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request

from apps.accounts.models import Owned
from apps.api.fields import link
from apps.api.files import gives_file
from apps.api.history import HasHistory
from apps.api.resources.external import external_tables
from apps.api.rows import Creates, Rows, Updates
from apps.api.serializers import Asked
from apps.api.tables import TablesSerializer, gives_tables, tables_answer
from apps.common.errors import InputError
from apps.exchange.archive.transfers import archive_of_issue
from apps.external import wording
from apps.review.comparing import compare_issues
from apps.review.external import frozen_checks
from apps.review.models import Issue, Outcome
from apps.review.services import issued_file, record_outcome
from apps.volumes.models import FORMATS
from apps.web.pages import download


class ExtensionSerializer(Asked):
    extension = serializers.ChoiceField(list(FORMATS), default="pdf")


class ComparisonSerializer(TablesSerializer):
    other = link(Issue, help_text="id другой версии тома того же объекта.")


class Issues(Rows):
    model = Issue
    related = ("outcome",)
    extra = {"status": serializers.CharField(read_only=True)}
    regulator_actions = ("retrieve", "file", "archive", "comparison", "external")

    def get_queryset(self) -> QuerySet[Any]:
        return super().get_queryset().defer("extras")

    @gives_file("Том в том виде, в каком он выпущен", ExtensionSerializer)
    @action(detail=True)
    def file(self, request: Request, pk: int) -> HttpResponse:
        issue, extension = self.get_object(), self.asked(ExtensionSerializer)["extension"]
        return download(issued_file(issue, extension), f"{issue} {issue.site}", extension)

    @gives_file("Архив этой версии, для predel verify")
    @action(detail=True)
    def archive(self, request: Request, pk: int) -> HttpResponse:
        issue = self.get_object()
        exported = archive_of_issue(issue)
        return download(exported.data, f"Архив {issue} {issue.site}", exported.extension)

    @gives_tables("Чем различаются две версии", ComparisonSerializer)
    @action(detail=True)
    def comparison(self, request: Request, pk: int) -> HttpResponseBase:
        issue, asked = self.get_object(), self.asked(ComparisonSerializer)
        if asked["other"].site_id != issue.site_id:
            raise InputError("это том другого объекта", "other")
        old, new = sorted([issue, asked["other"]], key=lambda one: one.number)
        tables = compare_issues(old, new)
        return tables_answer(tables, f"Сравнение версий {old.number} и {new.number}", asked)

    @gives_tables("Внешний расчёт рассеивания, сохранённый при выпуске, рядом с нашим")
    @action(detail=True)
    def external(self, request: Request, pk: int) -> HttpResponseBase:
        issue, asked = self.get_object(), self.asked(TablesSerializer)
        checks = frozen_checks(issue)
        tables = {
            f"{state}_{name}": table
            for state, check in checks.items()
            for name, table in external_tables(issue.run, check).items()
        }
        warnings = [
            *wording.unforeseen(issue.run, checks),
            "" if "present" in checks else wording.PRELIMINARY,
        ]
        return tables_answer(tables, f"Внешний расчёт к версии {issue.number}", asked, warnings)


class Outcomes(Creates, Updates, HasHistory):
    model = Outcome

    def save(self, row: Any) -> Owned:
        return record_outcome(self.user, row)
