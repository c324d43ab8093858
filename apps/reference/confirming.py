"""The pages on which an enterprise confirms marked values, and the list of what it has confirmed."""

from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

from django import forms
from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse

from apps.accounts.gate import may_write
from apps.accounts.models import Enterprise, Owned
from apps.common.errors import InputError
from apps.common.text import plural
from apps.documents.model import Cell, Column, Row, Table
from apps.reference import catalogue
from apps.reference.confirmations import RULE, confirm, group_claim, limit_claims, substance_claims
from apps.reference.models import Confirmation, OwnSubstance
from apps.reference.records import DOCUMENT_LENGTH, ConfirmationRecord, ValueClaim
from apps.reference.services import OWN_FIELDS, groups_of, substances_of
from apps.reference.users import users_text
from apps.web.forms import PlainForm, RowForm, posted_data
from apps.web.gate import Request
from apps.web.resources import Resource


class OfferedClaim(NamedTuple):
    claim: ValueClaim
    heading: str  # of its group on the page
    detail: str = ""  # markup
    where: str = ""


class ConfirmingForm(PlainForm):
    document = forms.CharField(
        label="Документ",
        max_length=DOCUMENT_LENGTH,
        help_text=Confirmation._meta.get_field("document").help_text,
    )


def confirming_page(
    request: Request, enterprise: Enterprise, offered: Sequence[OfferedClaim], context: dict[str, Any]
) -> HttpResponse:
    """A list with a tick for each claim, and one field for the document that the ticked ones agree with."""
    form, ticked = ConfirmingForm(posted_data(request)), set(request.POST.getlist("claim"))
    if form.is_valid():
        try:
            chosen = _chosen(offered, ticked)
            confirm(request.user, enterprise, chosen, form.cleaned_data["document"])
        except InputError as error:
            form.show(error)
        else:
            messages.success(request, f"Сверено: {plural(len(chosen), 'значение', 'значения', 'значений')}.")
            return redirect(request.get_full_path())
    stored = list(enterprise.confirmations.all())
    by_key = {row.key: row for row in stored}
    # A rule and a misprint have no subject of their own, so an earlier wording cannot be told from another.
    by_subject = {row.subject: row for row in stored if row.subject != RULE and ": " in row.subject}
    rows = [
        {
            "offer": one,
            "confirmation": by_key.get(one.claim.key),
            "lapsed": by_subject.get(one.claim.subject),
            "ticked": one.claim.key in ticked,
        }
        for one in offered
    ]
    left = sum(row["confirmation"] is None for row in rows)
    return render(request, "reference/confirming.html", {**context, "form": form, "rows": rows, "left": left})


def _chosen(offered: Iterable[OfferedClaim], keys: set[str]) -> list[ValueClaim]:
    chosen = {one.claim.key: one.claim for one in offered if one.claim.key in keys}
    if not keys:
        raise InputError("отметьте, что вы сверили")
    if len(chosen) < len(keys):
        raise InputError("пока страница была открыта, отмеченное значение изменилось: сверьте его заново")
    return list(chosen.values())


def directory_entry(request: Request, enterprise: Enterprise) -> HttpResponse:
    """The values of the substance or the summation group that `code` names."""
    code, offered = request.GET.get("code", ""), []
    if substance := substances_of(enterprise).get(code):
        claims = limit_claims(substance) | substance_claims(substance)
        heading = f"{code} {substance.name}"
        offered += [
            OfferedClaim(claim, heading, substance.origins[name].text) for name, claim in claims.items()
        ]
    if (group := groups_of(enterprise).get(code)) and group.origin.is_doubtful:
        offered.append(OfferedClaim(group_claim(group), "Группы суммации"))
    context = {"title": "Сверка с официальным текстом", "tab": "substances", "base": "reference/base.html"}
    return confirming_page(request, enterprise, offered, context)


def confirmations_table(records: Iterable[ConfirmationRecord]) -> Table:
    rows: list[Row] = [
        [one.subject, Cell(one.value, markup=True), one.document, one.author, f"{one.confirmed_on:%d.%m.%Y}"]
        for one in records
    ]
    widths = {"Что сверено": 3, "Значение": 4, "Документ": 3, "Кто сверил": 2, "Когда": 1}
    columns = [Column(head, width) for head, width in widths.items()]
    return Table("Сверено предприятием с официальным текстом", columns, rows)


class ConfirmationForm(RowForm):
    """What was confirmed comes from the link that opens the form, and is not typed."""

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        for name in ("subject", "value"):
            self.fields[name].widget.attrs["readonly"] = bool(self[name].value())


class ConfirmationPages(Resource):
    def add_view(self, request: Request, **rows: Owned) -> HttpResponse:
        """A value typed by hand would match no mark, so a bare «Добавить» leads to where marks are listed."""
        if request.method == "GET" and "subject" not in request.GET:
            messages.info(
                request, "Нажмите «Сверить» у вещества. Правила и коэффициенты — на странице «Том»."
            )
            return redirect("substances", rows["enterprise"].pk)
        return super().add_view(request, **rows)


class OwnSubstances(Resource):
    """A record that changes nothing in the directory can only mean that its values were checked."""

    def delete_view(self, request: Request, **rows: Owned) -> HttpResponse:
        row = rows[self.name]
        if isinstance(row, OwnSubstance) and row.code in catalogue.substances():
            _tell_users(request, row, "После удаления вернутся значения справочника. Это затронет")
        return super().delete_view(request, **rows)

    def _edit(self, request: Request, row: Owned) -> HttpResponse:
        _tell_users(request, row, "Изменения этой записи затронут")
        response = super()._edit(request, row)
        is_saved = response.status_code == 302
        if is_saved and isinstance(row, OwnSubstance) and (known := catalogue.substances().get(row.code)):
            same = all(getattr(row, name) == getattr(known, name) for name in OWN_FIELDS)
            if same and confirm(request.user, row.enterprise, limit_claims(known).values(), row.origin):
                messages.success(request, "Нормативы совпали со справочником и отмечены как сверенные.")
        return response


def _tell_users(request: Request, row: Owned, lead: str) -> None:
    """On opening the page, so that the user knows before deciding."""
    if request.method == "GET" and isinstance(row, OwnSubstance) and may_write(request.user, row):
        code = row.code or request.GET.get("code", "")
        if code.isdecimal() and (users := users_text(row.enterprise, code)):
            messages.info(request, f"{lead}: {users}.")


def confirming_url(enterprise: Enterprise, code: str) -> str:
    return f"{reverse('directory-confirming', args=[enterprise.pk])}?code={code}"
