"""The two steps that precede the split of nitrogen oxides."""

from apps.methods.core import Sheet, Term


def emit_total_nox(s: Sheet, g_s: Term, t_year: Term, clause: str) -> None:
    what = "оксидов азота в пересчёте на NO2"
    s.emit_nox(
        s.step("M_{NOx}", g_s, "г/с", f"Максимальный выброс {what}", clause),
        s.step("G_{NOx}", t_year, s.mass_unit, f"Валовый выброс {what}", clause),
    )
