from unittest import mock

from apps.review.archive import SIGNATURES
from apps.review.services import start_issue
from tests.jobs.helpers import finish


def issue_site(user, site, note=""):
    return site.issues.get(pk=finish(start_issue(user, site, note)).result["issue"])


def without_printing():
    """Within it an issue's files are a few bytes each, which saves seconds where no test reads them."""

    def stand_in(context, result, extras, extension, start, end):
        return SIGNATURES[extension] + f" {extension} {extras.issue} {extras.checksum}".encode()

    return mock.patch("apps.review.tasks.render_in_job", stand_in)


def issue_unprinted(user, site, note=""):
    with without_printing():
        return issue_site(user, site, note)
