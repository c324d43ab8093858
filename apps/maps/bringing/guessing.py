"""What a feature probably is, by its name and its layer. The user confirms or changes each guess."""

import re
from collections.abc import Collection

from apps.dispersion.study.territory import ZONE_LABELS
from apps.geodesy.features import Feature
from apps.inventory.models import ControlPoint

SKIP, NEW_SOURCE, OLD_SOURCE = "skip", "source", "move"
ZONE, POINT = "zone-", "point-"  # each is followed by a kind

_SOURCES = {NEW_SOURCE: "Новый источник", OLD_SOURCE: "Место уже внесённого источника"}
_ZONES = {f"{ZONE}{kind}": label for kind, label in ZONE_LABELS.items()}
_POINTS = {f"{POINT}{kind}": f"Точка: {label}" for kind, label in ControlPoint.KINDS.items()}
# The first that matches wins, so «Граница СЗЗ» is no site boundary.
_KIND_WORDS = {
    "sanitary": r"сзз|санитарн|sanitary",
    "recreation": r"отдых|садов|\bснт\b|\bдач|recreation",
    "housing": r"жил|пос[её]л|\bсело\b|деревн|\bдом\b|housing",
    "boundary": r"границ|промплощадк|участок|забор|огражд|boundary|fence",
}
_NUMBERED = re.compile(
    r"(?:(?:изав?|ист\.?|источник)\s*(?:№\s*)?(\d{1,4})|(\d{4}))(?![\d,])[\s.:–—-]*(.*)", re.I
)


def roles_for(feature: Feature) -> dict[str, str]:
    """What a feature of this shape can become. A line can be closed into an outline."""
    if feature.shape == "point":
        roles = _SOURCES | _POINTS
    elif len(feature.vertices) == 2:
        roles = _SOURCES
    else:
        roles = _ZONES | (_SOURCES if feature.shape == "outline" else {})
    return {**roles, SKIP: "Не загружать"}


def guess(feature: Feature, known_numbers: Collection[str]) -> dict[str, str]:
    """Its role, number and name. The role is empty where the file does not tell."""
    roles, words = roles_for(feature), f"{feature.name} {feature.layer}".casefold()
    numbered = _NUMBERED.fullmatch(feature.name)
    if numbered and NEW_SOURCE in roles:
        number = (numbered[1] or numbered[2]).zfill(4)
        role = OLD_SOURCE if number in known_numbers else NEW_SOURCE
        return {"role": role, "number": number, "name": numbered[3]}
    prefix = POINT if feature.shape == "point" else ZONE
    # The name is asked before the layer, which may hold things of many kinds.
    kinds = [
        kind
        for text in (feature.name.casefold(), words)
        for kind, said in _KIND_WORDS.items()
        if re.search(said, text)
    ]
    role = prefix + kinds[0] if kinds and prefix + kinds[0] in roles else ""
    # A bare «1» may be only a row's counter, so it is offered as a number but makes no source by itself.
    number = feature.name.zfill(4) if re.fullmatch(r"[0-9]{1,3}", feature.name) else ""
    return {"role": role, "number": number, "name": feature.name or feature.layer}
