"""The zones of the regional cadastral systems (МСК).

Their official keys are not published. The figures of msk.csv are those of the table `RR_MSK` of an unofficial
web viewer of ЕГРН extracts. The column `evidence` says `two_lists` where another unofficial list has the same
figures. No row was tested on a surveyed point, so every zone carries a caveat.
"""

import csv
import re
from dataclasses import dataclass
from functools import cache
from pathlib import Path

from apps.common.errors import InputError

# The shift to WGS 84 of ГОСТ Р 51794-2008. Its rotations have PROJ's signs; other lists carry the opposite.
_DATUM = "+ellps=krass +towgs84=23.57,-140.95,-79.8,0,0.35,0.79,-0.22"
_NAME = re.compile(
    r"(?:МСК|MSK|MCK)[\s-]*(?P<region>\d{1,2})"
    r"(?:(?:[\s,/-]*(?:зона|zone)\s*|\s*[\s/-]\s*)(?P<zone>\d))?"
    r"(?:\s*\((?P<step>\d(?:[.,]\d)?)\s*°?\))?",
    re.IGNORECASE,
)
UNOFFICIAL = (
    "Официальные ключи МСК не опубликованы. Параметры взяты из неофициального перечня и на геодезических "
    "пунктах не проверялись: возможно расхождение в несколько метров. Сверьте положение по известной точке."
)
_DOUBTS = {
    "doubtful": "Параметры этой МСК сомнительны: зоны идут через 3°, а смещения у них как у шестиградусных. "
    "Ошибка может достигать сотен километров.",
    "unusual": "У этой зоны необычные смещения начала координат.",
    "two_offsets": "Для этой МСК перечень допускает и другое смещение на север: −5412900,566 м.",
}


@dataclass(frozen=True)
class MskZone:
    system: str
    region: str
    step_deg: str  # the width of a zone, given only where a region has several systems
    zone: str
    meridian_deg: str
    false_east_m: str
    false_north_m: str
    evidence: str

    @property
    def key(self) -> str:
        """What a user types: «МСК-56/2», or «МСК-66/2 (3°)»."""
        return f"{self.system}/{self.zone}{self._step}"

    @property
    def name(self) -> str:
        return f"{self.system}, зона {self.zone}{self._step}"

    @property
    def proj(self) -> str:
        return (
            f"+proj=tmerc +lat_0=0 +lon_0={self.meridian_deg} +k=1 +x_0={self.false_east_m} "
            f"+y_0={self.false_north_m} {_DATUM} +units=m +no_defs"
        )

    @property
    def caveats(self) -> tuple[str, ...]:
        return (UNOFFICIAL, _DOUBTS[self.evidence]) if self.evidence in _DOUBTS else (UNOFFICIAL,)

    @property
    def _step(self) -> str:
        return f" ({self.step_deg.replace('.', ',')}°)" if self.step_deg else ""


@cache
def zones() -> list[MskZone]:
    with Path(__file__).with_name("msk.csv").open(encoding="utf-8") as file:
        return [MskZone(**row) for row in csv.DictReader(file)]


def find_zone(text: str) -> MskZone | None:
    """The zone that the text names, or None if it is not the name of an МСК at all."""
    named = _NAME.fullmatch(text.strip())
    if not named:
        return None
    system = f"МСК-{int(named['region']):02}"
    of_system = [zone for zone in zones() if zone.system == system]
    if not of_system:
        raise InputError(
            f"параметров {system} в перечне нет: задайте её строкой PROJ, которую даст геодезист"
        )
    step = named["step"] and named["step"].replace(",", ".")
    found = [
        zone for zone in of_system if named["zone"] in (None, zone.zone) and step in (None, zone.step_deg)
    ]
    if len({zone.proj for zone in found}) != 1:
        keys = "; ".join(zone.key for zone in found or of_system)
        raise InputError(f"выберите зону (её номер — первая цифра координаты Y): {keys}")
    return found[0]
