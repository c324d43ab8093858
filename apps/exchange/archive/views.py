"""Downloading a site's archive, and making a site from one."""

from collections.abc import Callable

from django import forms
from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect, render

from apps.accounts.models import Enterprise, Owned
from apps.common.errors import InputError
from apps.common.files import MAX_FILE_BYTES
from apps.exchange.archive.services import Exported
from apps.exchange.archive.transfers import (
    archive_of_issue,
    archive_of_site,
    problems_in_words,
    receive_archive,
)
from apps.inventory.models import Site
from apps.review.models import Issue
from apps.web.forms import PlainForm
from apps.web.gate import Request, for_regulators
from apps.web.pages import download, report

SHOWN_PROBLEMS = 200


class ArchiveForm(PlainForm):
    file = forms.FileField(
        label="Архив объекта",
        help_text=f"JSON или ZIP, выгруженный из «Предела», до {MAX_FILE_BYTES // 2**20} МБ.",
        widget=forms.FileInput({"accept": ".json,.zip"}),
    )


def site_archive(request: Request, site: Site) -> HttpResponse:
    return _send(request, site, lambda: archive_of_site(site), f"Архив {site}")


@for_regulators
def issue_archive(request: Request, issue: Issue) -> HttpResponse:
    return _send(
        request, issue, lambda: archive_of_issue(issue), f"Архив тома, версия {issue.number} {issue.site}"
    )


def upload(request: Request, enterprise: Enterprise) -> HttpResponse:
    form = ArchiveForm(request.POST, request.FILES) if request.method == "POST" else ArchiveForm()
    context = {"title": "Загрузить архив объекта", "tab": "sites", "form": form}
    if form.is_valid():
        file, data = form.cleaned_data["file"], b""
        try:
            if file.size > MAX_FILE_BYTES:
                raise InputError(f"файл больше {MAX_FILE_BYTES // 2**20} МБ")
            data = file.read()
            loaded = receive_archive(request.user, enterprise, data)
        except InputError as error:
            shown = problems_in_words(error.problems[:SHOWN_PROBLEMS], data)
            context |= {"name": file.name, "problems": shown, "more": len(error.problems) - len(shown)}
        else:
            messages.success(request, f"Объект «{loaded.site}» загружен из архива.")
            for warning in loaded.warnings:
                messages.warning(request, warning)
            return redirect(loaded.site)
    return render(request, "archive/upload.html", context)


def _send(request: Request, row: Owned, export: Callable[[], Exported], title: str) -> HttpResponse:
    try:
        exported = export()
    except InputError as error:
        report(request, error)
        return redirect(row)
    return download(exported.data, title, exported.extension)
