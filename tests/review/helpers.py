import io
import zipfile
from unittest import mock

from pypdf import PdfWriter

from apps.review.services import start_issue
from tests.jobs.helpers import finish


def issue_site(user, site, note=""):
    return site.issues.get(pk=finish(start_issue(user, site, note)).result["issue"])


def without_printing():
    """Within it an issue's files are nearly empty, which saves seconds where no test reads them."""

    def stand_in(context, result, extras, extension, start, end):
        label, file = f"{extension} {extras.issue} {extras.checksum}", io.BytesIO()
        if extension == "pdf":
            writer = PdfWriter()
            writer.add_blank_page(100, 100)
            writer.add_metadata({"/Title": label})
            writer.write(file)
        else:
            with zipfile.ZipFile(file, "w") as archive:
                archive.writestr("label.txt", label)
        return file.getvalue()

    return mock.patch("apps.review.tasks.render_in_job", stand_in)


def issue_unprinted(user, site, note=""):
    with without_printing():
        return issue_site(user, site, note)
