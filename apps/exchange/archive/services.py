"""A whole site into an archive, and out of one."""

import json
from collections.abc import Iterable
from typing import Any, NamedTuple

from django.db import transaction

from apps.accounts.models import Enterprise, User
from apps.accounts.moment import read_only_moment
from apps.agenda.archive import export_calendar, import_calendar
from apps.exchange.archive.copies import copy_warnings, note_import
from apps.exchange.archive.format import ATTACHMENTS, FORMAT, VERSION, Archive
from apps.exchange.archive.packing import pack
from apps.filings.archive import export_filings, import_filings
from apps.inventory.loading import Loaded, load_snapshot
from apps.inventory.models import Site
from apps.inventory.snapshots import take_snapshot
from apps.maps.archive import import_underlays
from apps.reporting.archive import export_reporting, import_reporting
from apps.review import files as issued
from apps.review.archive import export_issue, import_issues, mark_unchanged_issues
from apps.review.models import Issue
from apps.review.services import formats_of
from apps.volumes.extras import extras_of, import_extras


class Exported(NamedTuple):
    data: bytes
    extension: str  # "json", or "zip" when there are files


def export_site(site: Site) -> Exported:
    with read_only_moment():
        extras = extras_of(site)
        issues = list(site.issues.select_related("run", "outcome").reverse())
        archive = Archive(
            snapshot=take_snapshot(site),
            branch=site.branch,
            reporting=export_reporting(site),
            filings=export_filings(site),
            volume=extras,
            underlays=extras.underlays,
            issues=[export_issue(issue) for issue in issues],
            calendar=export_calendar(site),
        )
    files = extras.underlay_files | {ATTACHMENTS + name: data for name, data in extras.files.items()}
    return _exported(archive.model_dump(mode="json"), files | _files_of(issues))


def export_issued(issue: Issue) -> Exported:
    """One version as it was issued, with nothing of the site's drafts: what a regulator may take."""
    record = export_issue(issue).model_dump(mode="json")
    snapshot = record["result"].pop("snapshot")
    document = {"format": FORMAT, "version": VERSION, "snapshot": snapshot, "issues": [record]}
    parts = ("texts", "attachments", "citations", "confirmations", "external")
    document["volume"] = {part: record["extras"][part] for part in parts}
    return _exported(document, _files_of([issue]))


@transaction.atomic
def import_site(user: User, enterprise: Enterprise, archive: Archive) -> Loaded:
    """Makes a new site from a checked archive, all or nothing."""
    loaded = load_snapshot(user, enterprise, archive.snapshot, archive.branch)
    import_extras(user, loaded.site, archive.volume)
    import_underlays(user, loaded.site, archive.underlays, archive.files)
    import_issues(user, loaded.site, archive.issues, archive.by_checksum)
    loaded.warnings += import_reporting(user, loaded.site, archive.reporting)
    loaded.warnings += import_calendar(user, loaded.site, archive.calendar)
    loaded.warnings += copy_warnings(user, loaded.site, archive)
    import_filings(user, loaded.site, archive.filings)
    mark_unchanged_issues(loaded.site, archive.snapshot)
    note_import(loaded.site)
    return loaded


def _files_of(issues: Iterable[Issue]) -> dict[str, bytes]:
    found = {}
    for issue in issues:
        for name, sha256 in issue.files.items():
            path = (
                f"issued/volume-{issue.number}.{name}" if name in formats_of(issue) else ATTACHMENTS + sha256
            )
            found[ATTACHMENTS + name if name.startswith(sha256) else path] = issued.content(sha256)
    return found


def _exported(document: dict[str, Any], files: dict[str, bytes]) -> Exported:
    main = json.dumps(document, ensure_ascii=False, indent=None if document["issues"] else 1).encode()
    return Exported(pack(main, files), "zip") if files else Exported(main, "json")
