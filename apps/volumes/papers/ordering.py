"""Ordering a print of any document."""

from apps.accounts.models import User
from apps.inventory.models import Site
from apps.jobs.models import Job
from apps.jobs.services import start
from apps.volumes.models import check_extension
from apps.volumes.papers.kinds import VOLUME, check_document


def start_document(user: User, site: Site, document: str, extension: str, working: bool = False) -> Job:
    check_document(document, check_extension(extension))
    copy = {"working": True} if working else {}  # the same parameters as from the volume's page make one job
    if document == VOLUME:
        return start(user, site, "volume", extension=extension, **copy)
    return start(user, site, "paper", document=document, extension=extension, **copy)
