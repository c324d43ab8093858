"""Names that users typed: their order in a list, and their form as the name of a file."""

import re


def natural_key(name: str) -> tuple[tuple[str, int], ...]:
    """Sorts «ГРС-2» before «ГРС-10», whatever the case, with «ё» beside «е»."""
    text = " ".join(name.casefold().replace("ё", "е").split())
    # Spaces and dashes before a number do not count, so «ГРС 3» stands between «ГРС-2» and «ГРС-4».
    pieces = re.findall(r"([^0-9]*)([0-9]{0,30})", text)
    return tuple((words.strip(" -–—№"), int(digits) if digits else -1) for words, digits in pieces)


def file_stem(title: str) -> str:
    """A file's name without its extension, which every system takes, from any text of a user's."""
    return " ".join(re.sub(r"[^\w.,()№+-]", " ", title).split()).strip(". ")[:120] or "файл"
