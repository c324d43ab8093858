"""Painting and drying. materials.csv is a part of the document's table 2, and applications.csv table 3."""

STANDARD = "РНД 211.2.02.05-2004"
DOCUMENT = f"{STANDARD} (Казахстан), нанесение лакокрасочных материалов"
