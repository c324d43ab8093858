"""The site archive: a whole site in one file."""

from apps.exchange.archive.format import Archive
from apps.exchange.archive.reading import read_archive

__all__ = ["Archive", "read_archive"]
