"""Welding and cutting of metals. materials.csv is table 1 of the document, and cutting.csv its table 4."""

STANDARD = "РНД 211.2.02.03-2004"
DOCUMENT = f"{STANDARD} (Казахстан), сварочные работы"
