"""The 1999 method for boilers under 30 t/h of steam or 20 Gcal/h, on gas and fuel oil."""

DOCUMENT = "Методика для котлов менее 30 т пара в час или 20 Гкал в час (1999)"
