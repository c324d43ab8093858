"""A warning that a program can tell from another without reading its Russian text."""

from apps.common.validation import Record


class Notice(Record):
    kind: str  # a stable English name, such as "no_mouth"
    text: str  # whole Russian sentences, which a later release may reword
    source: str | None = None  # the number of the source that it concerns
    equipment: int | None = None  # the number of the equipment within that source
    code: str | None = None  # the substance or the summation group
