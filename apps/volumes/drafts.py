"""Draft volumes: ordering a print, and telling which are out of date."""

from typing import NamedTuple

from apps.accounts.gate import visible
from apps.accounts.models import User
from apps.inventory.models import Site
from apps.jobs.models import Job
from apps.jobs.services import start
from apps.runs.services import is_stale
from apps.volumes.extras import VolumeExtras
from apps.volumes.models import Volume, check_extension
from apps.volumes.papers.kinds import document_extras


class Draft(NamedTuple):
    volume: Volume
    stale: bool  # the data, a text or an attachment has changed since it was printed


def start_print(
    user: User, site: Site, extension: str, document: str = "volume", working: bool = False
) -> Job:
    return start(
        user, site, "volume", extension=check_extension(extension), document=document, working=working
    )


def drafts_of(
    user: User, site: Site, document: str = "volume", extras: VolumeExtras | None = None
) -> list[Draft]:
    """The last filing copy and the last working copy in each format, newest first.

    `extras` are the document's, if the caller has read them already.
    """
    own = visible(user, Volume).filter(site=site, document=document)
    volumes = list(own.select_related("run__site__enterprise"))
    if not volumes:
        return []
    digest = (extras or document_extras(site, document, with_files=False)).digest()
    return [Draft(one, one.extras_checksum != digest or is_stale(one.run)) for one in volumes]
