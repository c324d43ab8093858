"""A site's variants. A variant is a site itself, so it is read, edited, computed and deleted as one."""

from typing import Any, Literal

from django.http import HttpResponseBase
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from apps.api.resources.filings import SiteFilings
from apps.api.resources.reports import SiteReports
from apps.api.rows import Rows, answer
from apps.api.serializers import Asked
from apps.api.tables import TablesSerializer, gives_tables, tables_answer
from apps.common.validation import Record
from apps.drafting import comparison, services
from apps.drafting.edits import VariantEdits
from apps.drafting.wording import edited_values, place_of

REPORT_ACTIONS = {one.__name__ for kind in (SiteReports, SiteFilings) for one in kind.get_extra_actions()}


class ChangedValue(Record):
    label: str
    then: str
    on_site: str
    in_variant: str
    clashes: bool


class ProposedEdit(Record):
    key: str
    place: str
    action: Literal["add", "change", "delete"]
    values: list[ChangedValue]
    clash: str  # empty unless a choice is needed
    options: dict[str, str]


class ProposedEdits(Record):
    fingerprint: str
    edits: list[ProposedEdit]


class MadeVariant(Record):
    site: int  # the id of the variant


class AppliedVariant(Record):
    site: int
    edits: int


class VariantNameSerializer(Asked):
    name = serializers.CharField(max_length=300)


class ApplyingSerializer(Asked):
    choices = serializers.DictField(
        child=serializers.ChoiceField(["site", "variant"]),
        default=dict,
        help_text="Для каждой правки с расхождением: её key и один из ключей её options.",
    )
    fingerprint = serializers.CharField(
        default="", help_text="Из списка правок. Если список с тех пор изменился, ничего не применяется."
    )


class SiteVariants(Rows):
    def get_object(self) -> Any:
        site = super().get_object()
        if self.action in REPORT_ACTIONS:
            site.require_real()
        return site

    @extend_schema(summary="Создать вариант", request=VariantNameSerializer, responses={201: MadeVariant})
    @action(["post"], detail=True)
    def variants(self, request: Request, pk: int) -> Response:
        variant = services.create_variant(self.user, self.get_object(), **self.asked(VariantNameSerializer))
        return answer(MadeVariant(site=variant.pk), 201)

    @gives_tables("Вариант рядом со своим объектом")
    @action(detail=True, url_path="variant-comparison")
    def variant_comparison(self, request: Request, pk: int) -> HttpResponseBase:
        variant, asked = self.get_object(), self.asked(TablesSerializer)
        runs = comparison.current_runs(variant)
        tables = comparison.comparison_tables(variant, runs)
        return tables_answer(tables, f"Вариант {variant}", asked, [] if runs else [comparison.NOT_COMPUTED])

    @extend_schema(summary="Что вариант изменит на объекте", responses=ProposedEdits)
    @action(detail=True, url_path="variant-edits")
    def variant_edits(self, request: Request, pk: int) -> Response:
        variant = self.get_object()
        services.site_of(variant)
        found = VariantEdits(variant)
        edits = [
            ProposedEdit(
                key=edit.key,
                place=place_of(edit),
                action=edit.action,
                values=[ChangedValue(**value._asdict()) for value in edited_values(found, edit)],
                clash=edit.clash,
                options={str(side): label for side, label in edit.options.items()},
            )
            for edit in found.edits
        ]
        return answer(ProposedEdits(fingerprint=found.fingerprint, edits=edits))

    @extend_schema(
        summary="Применить вариант к объекту и удалить его",
        request=ApplyingSerializer,
        responses=AppliedVariant,
    )
    @action(["post"], detail=True, url_path="variant-apply")
    def variant_apply(self, request: Request, pk: int) -> Response:
        variant = self.get_object()
        count = services.apply_variant(self.user, variant, **self.asked(ApplyingSerializer))
        return answer(AppliedVariant(site=variant.variant_of_id, edits=count))
