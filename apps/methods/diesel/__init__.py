"""Stationary diesel units. docs/methods/auxiliary.md names the origin of factors.csv."""

DOCUMENT = "РНД 211.2.02.04-2004 (Казахстан), дизельные установки; в передаче сторонней программы расчёта"
