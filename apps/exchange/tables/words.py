"""The names that release 1.0.0 offered here. They now serve every reader of tables."""

from apps.documents.reading.words import is_blank, source_number, spaced, squeezed, with_zeros

__all__ = ["is_blank", "source_number", "spaced", "squeezed", "with_zeros"]
