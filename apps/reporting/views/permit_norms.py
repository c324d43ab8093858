"""The pages on which a permit's norms are typed, corrected or replaced from a table."""

from collections.abc import Sequence
from typing import Any

from django import forms
from django.contrib import messages
from django.core.paginator import Paginator
from django.http import HttpResponse
from django.shortcuts import redirect, render

from apps.accounts import writes
from apps.accounts.gate import require_write
from apps.common.errors import InputError, Problem
from apps.common.text import plural
from apps.reference.services import substances_of
from apps.reporting import permits
from apps.reporting.forms import NormRowForm, TableForm
from apps.reporting.limits import Pair
from apps.reporting.models import Permit
from apps.reporting.paper_norms import NormChange, PaperNorm, norm_changes, paper_rows
from apps.reporting.permit_table import HELP, read_permit_table
from apps.reporting.records import PermitNorms
from apps.reporting.tables.permits import changes_table, substance_name
from apps.reporting.views.uploads import packed, unpacked, whole_html
from apps.web.forms import posted_data
from apps.web.gate import Request
from apps.web.pages import page

PAIRS_A_PAGE, BLANK_ROWS, MOST_ROWS = 60, 5, 1500
CHANGED = "разрешение только что изменил другой пользователь: проверьте нормативы и сохраните ещё раз"
NormRows = forms.formset_factory(NormRowForm, extra=BLANK_ROWS, max_num=MOST_ROWS, absolute_max=MOST_ROWS)


def edit_norms(request: Request, permit: Permit) -> HttpResponse:
    """A row for each norm, and an empty one for each source and substance of the inventory that has none."""
    require_write(request.user, permit)
    stored, query = paper_rows(permit.parsed_norms()), request.GET.get("q", "").strip().casefold()
    substances = substances_of(permit.site.enterprise)
    pairs = sorted({row.pair for row in stored} | permits.inventory_pairs(permit.site))
    found = [
        pair
        for pair in pairs
        if query in f"{' '.join(pair)} {substance_name(substances, pair[1])}".casefold()
    ]
    shown = Paginator(found, PAIRS_A_PAGE).get_page(request.GET.get("page"))
    problems: list[Problem] = []
    if (posted := posted_data(request)) is None:
        rows, listed = NormRows(initial=_initial(list(shown), stored)), " ".join(map("/".join, shown))
    else:
        rows, listed = NormRows(posted), posted.get("pairs", "")
        try:
            if rows.is_valid():
                return _done(request, permit, _save_rows(request, permit, rows.forms, listed))
        except InputError as error:
            problems = error.problems
    context = {
        "title": f"Нормативы: {permit}",
        "tab": "reporting",
        "permit": permit,
        "formset": rows,
        "rows": [(form, substance_name(substances, form["code"].value() or "")) for form in rows],
        "pairs": listed,
        "page": shown,
        "refused": posted is not None,
        "problems": problems[:200],
        "seen": _seen_after(request, permit, problems),
    }
    return render(request, "reporting/permit_norms.html", context)


def _initial(pairs: Sequence[Pair], stored: Sequence[PaperNorm]) -> list[dict[str, Any]]:
    wanted = set(pairs)
    rows = [vars(row) for row in stored if row.pair in wanted]
    rows += [{"source": source, "code": code} for source, code in wanted - {row.pair for row in stored}]
    return sorted(rows, key=lambda row: (row["source"], row["code"]))


def _save_rows(
    request: Request, permit: Permit, sent: Sequence[NormRowForm], listed: str
) -> list[NormChange]:
    rows = [row for number, form in enumerate(sent, 1) if (row := form.norm(f"строка {number}"))]
    replacing = {(text[:4], text[5:]) for text in listed.split()}
    return _save(request, permit, permits.corrected_norms(permit, rows, replacing))


def upload_norms(request: Request, permit: Permit) -> HttpResponse:
    """Replaces all the norms by those of a table, after showing what that changes."""
    require_write(request.user, permit)
    confirmed = "previewed" in request.POST
    form = (
        TableForm(request.POST, request.FILES) if request.method == "POST" and not confirmed else TableForm()
    )
    context: dict[str, Any] = {
        "title": f"Нормативы из таблицы: {permit}",
        "tab": "reporting",
        "permit": permit,
    }
    try:
        if confirmed or form.is_valid():
            sheets = unpacked(request.POST["previewed"]) if confirmed else form.sheets()
            with form.in_file():
                norms = permits.corrected_norms(permit, read_permit_table(sheets))
            if confirmed:
                return _done(request, permit, _save(request, permit, norms))
            changes, substances = (
                norm_changes(permit.parsed_norms(), norms),
                substances_of(permit.site.enterprise),
            )
            context |= {
                "previewed": packed(sheets),
                "seen": permit.version,
                "notes": permits.permit_doubts(permit, norms),
                "changes": whole_html(changes_table(changes, substances, "Сейчас", "Станет")),
                "back_url": permit.get_absolute_url(),
            }
            return render(request, "reporting/preview.html", context)
    except InputError as error:
        context |= {"problems": error.problems[:200], "more": len(error.problems[200:])}
    return page(request, "reporting/permit_upload.html", {**context, "form": form, "help": HELP})


def _save(request: Request, permit: Permit, norms: PermitNorms) -> list[NormChange]:
    try:
        if request.POST.get("seen") != str(permit.version):
            raise InputError(CHANGED)
        return permits.save_norms(request.user, permit, norms)
    except writes.Conflict:
        raise InputError(CHANGED) from None


def _seen_after(request: Request, permit: Permit, problems: Sequence[Problem]) -> object:
    """The version that the form holds: the one it was opened with, until its user is told of a newer one."""
    told = any(problem.cause == CHANGED for problem in problems)
    return permit.version if told else request.POST.get("seen", permit.version)


def _done(request: Request, permit: Permit, changes: Sequence[NormChange]) -> HttpResponse:
    count = plural(len(changes), "норматив", "норматива", "нормативов")
    messages.success(request, f"Сохранено: {count}." if changes else "Изменений нет.")
    return redirect(request.get_full_path() if "stay" in request.POST else permit)
