"""Releases of natural gas at distribution stations: blow-downs and leaking valves."""

DOCUMENT = "Расчёт выбросов объектов газораспределения"
