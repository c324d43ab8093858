"""What the reader of the totals must be told about the equipment, the hoods and the seasons."""

from collections.abc import Iterator, Mapping, Sequence

from apps.common.notices import Notice
from apps.common.text import short_list
from apps.inventory.emissions import EquipmentResult
from apps.inventory.hoods import Feed
from apps.inventory.records import Snapshot
from apps.methods.core.sheet import missing_text


def equipment_notices(units: Mapping[str, Sequence[EquipmentResult]]) -> Iterator[Notice]:
    """`units` holds the equipment of each active source, by the source's number."""
    for number, own in units.items():
        for unit in own:
            for missing in unit.sheet.missing:
                text = missing_text(missing.code, missing.cause)
                yield _about(number, unit, "missing_substance", text, missing.code)
            if unit.group is not None and unit.working_units > 1:
                text = (
                    f"Запись занимает в группе «{unit.group}» одно место со всеми своими единицами, "
                    f"которых одновременно работает {unit.working_units}."
                )
                yield _about(number, unit, "units_in_one_place", text)


def source_notices(snapshot: Snapshot) -> Iterator[Notice]:
    sources = [source for source in snapshot.sources if source.active]
    for source in sources:
        if source.jet != "virtual" and source.virtual_height_m is not None:
            text = (
                f"Источник {source.number}: виртуальный источник задан, но не учтён: "
                "он не выбран в поле «Струя быстрее звука»."
            )
            yield Notice(kind="unused_virtual_source", text=text, source=source.number)
    in_winter = [source.number for source in sources if source.equipment and source.season == "winter"]
    if in_winter and snapshot.site.winter_temperature_c is None:
        text = (
            "Не задана зимняя температура воздуха, а есть источники, работающие только зимой: "
            f"{short_list(in_winter)}. С летними они не складываются, но рассчитаны при летней температуре."
        )
        yield Notice(kind="no_winter_temperature", text=text)


def hood_notices(snapshot: Snapshot, feeds: Sequence[Feed]) -> Iterator[Notice]:
    for feed in feeds:
        unit = feed.unit
        if feed.part == "whole" and unit.hood and unit.hood_source:
            text = (
                f"Отсос выведен в источник {unit.hood_source}, который ликвидирован или ещё не введён. "
                f"Пока он не работает, весь выброс отнесён к источнику {feed.home}."
            )
            yield _about(feed.home, unit, "hood_without_source", text)
        if feed.part != "hood":
            continue
        if snapshot.source[feed.exit].season not in ("", snapshot.source[feed.home].season):
            text = (
                f"Отсос выведен в источник {feed.exit} с другим сезоном работы, и в рассеивании эта часть "
                "выброса учтена только в его сезоне. Задайте обоим источникам один сезон."
            )
            yield _about(feed.home, unit, "hood_season", text)
        if unit.group is not None:
            text = (
                f"В группе «{unit.group}» отсосы выведены в другие источники. В рассеивании худшие отсосы и "
                "худший выброс помимо них выбираются порознь, поэтому концентрации могут быть завышены."
            )
            yield Notice(kind="hood_in_group", text=text)


def _about(source: str, unit: EquipmentResult, kind: str, text: str, code: str | None = None) -> Notice:
    text = f"Источник {source}, «{unit.name}». {text}"
    return Notice(kind=kind, text=text, source=source, equipment=unit.number, code=code)
