"""A workshop's number and name, from the ways in which tables write them."""

import re

from apps.exchange.tables.drafts import Shop

_NUMBER = r"\d+(?:\.\d+)*(?:[а-яa-z](?![\w-]))?"
_SHOP = re.compile(
    rf"(?:(?:цеха?|участок)[\s:№]*)?({_NUMBER}|[^\W\d]{{1,5}}-\d+\w?(?= \w))(?:[\s.,:–—-]+(.*)|$)",
    re.IGNORECASE,
)
_BAR = " | "


def shop_from_text(text: str) -> Shop:
    """From «01», «Цех 2а. Котельная», «КЦ-1 Компрессорный» or «Площадка: 1 Цех: 2 Котельная»."""
    inner = re.search(r"цеха?[\s:№]*\d.*", text, re.IGNORECASE)
    found = _SHOP.fullmatch(inner[0] if inner else text)
    return Shop(found[1], found[2] or "") if found else Shop("", re.sub(r"(?i)^цех: *", "", text))


def shop_from_own_text(text: str) -> Shop:
    """The reverse of `inventory.source_download.workshop_text`."""
    number, _, name = text.partition(" ")
    if re.search(r"\d", number) and _BAR not in text:
        return Shop(number, name)
    number, bar, name = text.partition(_BAR)
    return Shop(number, name) if bar else shop_from_text(text)
