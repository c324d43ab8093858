from collections.abc import Iterable
from urllib.parse import urlencode

from django.http import HttpResponse
from django.urls import reverse
from django.utils.html import format_html_join

from apps.accounts.models import Enterprise
from apps.documents.model import Cell, Column, Table
from apps.reference import names
from apps.reference.confirmations import group_claim, limit_claims
from apps.reference.confirming import confirming_url
from apps.reference.records import LIMIT_NAMES, Origin, Substance, ValueClaim
from apps.reference.services import OWN_FIELDS, groups_of, substances_of
from apps.web.differences import text_of
from apps.web.gate import Request
from apps.web.pages import page


def directory(request: Request, enterprise: Enterprise) -> HttpResponse:
    query = request.GET.get("q", "").strip()
    own = {row.code: row for row in enterprise.substances.all()}
    add_url = reverse("ownsubstance-add", args=[enterprise.pk])

    def link(substance: Substance) -> str:
        if substance.code in own:
            return own[substance.code].get_absolute_url()
        values = {name: getattr(substance, name) for name in ("code", *OWN_FIELDS)}
        given = {k: v if isinstance(v, bool) else text_of(v) for k, v in values.items() if v}
        return f"{add_url}?{urlencode(given)}"

    confirmed = dict(enterprise.confirmations.values_list("key", "document"))

    def checking(code: str, claims: Iterable[ValueClaim]) -> Cell:
        left = [claim.key not in confirmed for claim in claims]
        label = "Сверить" if all(left) else "сверено частично" if any(left) else "сверено"
        return Cell(label, href=confirming_url(enterprise, code)) if left else Cell(None)

    known = substances_of(enterprise).values()
    if query:
        found = names.search(known, query)
    else:
        # The rare substances would bury the common ones, so they appear only when searched for.
        found = [substance for substance in known if _is_common(substance) or substance.code in own]
    substances = Table(
        "Справочник веществ",
        [
            Column("Код"),
            Column("Наименование", 5),
            Column("Класс опасности", format="integer"),
            *(Column(("Норматив, мг/м³", name)) for name in LIMIT_NAMES.values()),
            Column("В перечне № 2909-р"),
            Column("Происхождение значений", 4),
            Column("Сверка"),
        ],
        [
            [
                Cell(s.code, href=link(s)),
                _with_other_names(s) if query else s.name,
                s.hazard_class,
                *(getattr(s, name) for name in LIMIT_NAMES),
                text_of(s.listed),
                _origins(s, confirmed),
                checking(s.code, limit_claims(s).values()),
            ]
            for s in found
        ],
    )
    groups = Table(
        "Группы суммации",
        [
            Column("Код"),
            Column("Вещества", 3),
            Column("Коэффициент"),
            Column("Происхождение", 3),
            Column("Сверка"),
        ],
        [
            [
                g.code,
                ", ".join(g.members),
                g.factor,
                _origin(g.origin, confirmed.get(group_claim(g).key)),
                checking(g.code, [group_claim(g)] if g.origin.is_doubtful else []),
            ]
            for g in groups_of(enterprise).values()
        ],
    )
    context = {"title": "Вещества и группы суммации", "tab": "substances"}
    return page(request, "reference/directory.html", context, {"substances": substances, "groups": groups})


def suggestions(request: Request, enterprise: Enterprise) -> HttpResponse:
    """The options of the list that every substance-code field suggests from."""
    ordered = sorted(substances_of(enterprise).values(), key=lambda substance: not _is_common(substance))
    options = ((substance.code, _with_other_names(substance)) for substance in ordered)
    # A template would take a third of a second over this many rows.
    return HttpResponse(format_html_join("", '<option value="{}">{}</option>', options))


def _is_common(substance: Substance) -> bool:
    return bool(substance.limits) and not substance.superseded_limits


def _with_other_names(substance: Substance) -> str:
    others = names.other_names(substance)
    return f"{substance.name} — также: {'; '.join(others)}" if others else substance.name


def _origin(origin: Origin, confirming_document: str | None) -> str:
    return f"сверено: {confirming_document}" if confirming_document else origin.text


def _origins(substance: Substance, confirmed: dict[str, str]) -> str:
    """`confirmed` gives the document by a claim's key."""
    documents = {name: confirmed.get(claim.key) for name, claim in limit_claims(substance).items()}
    by_text: dict[str, list[str]] = {}
    for name, label in {**LIMIT_NAMES, "hazard_class": "класс"}.items():
        if origin := substance.origins.get(name):
            prefix = "задано предприятием: " if origin.kind == "enterprise" else ""
            by_text.setdefault(prefix + _origin(origin, documents.get(name)), []).append(label)
    if len(by_text) == 1:
        return next(iter(by_text))
    return (
        "\n".join(f"{', '.join(labels)}: {text}" for text, labels in by_text.items()) or "нормативы не заданы"
    )
