"""Machining of metals without coolant. docs/methods/auxiliary.md names the origin of dust.csv."""

DOCUMENT = "Механическая обработка металлов: удельные выделения НИИ Атмосфера в передаче сторонних программ"
