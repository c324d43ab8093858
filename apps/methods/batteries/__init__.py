"""Charging of batteries. No text was seen, so every coefficient is a marked input."""

DOCUMENT = "Зарядка аккумуляторов: расчёт по удельным выделениям (не сверено с официальным текстом)"
