"""A value computed elsewhere. Imported source tables arrive as this method."""

from apps.common.errors import InputError
from apps.methods.core import Inputs, Sheet, Term, code, hours, method, number, rows, text
from apps.methods.core.inputs import Warn


class EnteredRow(Inputs):
    code: str = code()
    g_s: Term = number("Максимальный выброс", "M", "г/с", ge=0, le=1e7)
    t_year: Term | None = number(
        "Валовый выброс",
        "G",
        "т/год",
        ge=0,
        le=1e8,
        optional=True,
        quarter="sum",
        help="Можно не задавать только для аварийного выброса.",
    )


class Entered(Inputs):
    origin: str = text("Откуда взяты значения", help="Документ, паспорт или программа, с номером и датой.")
    hours_year: Term | None = hours(optional=True)
    emissions: list[EnteredRow] = rows("Выбросы")

    def review(self, warn: Warn) -> None:
        longest, period = 8784.0, "целый год"
        if self.hours_year is not None:
            longest, period = self.hours_year.value, f"{self.hours_year} ч работы"
        seen = set()
        for index, row in enumerate(self.emissions):
            if row.code in seen:
                raise InputError(f"вещество {row.code} уже есть в списке", f"emissions.{index}.code")
            seen.add(row.code)
            if row.t_year is not None and row.t_year > 1.05 * row.g_s.value * longest * 3600e-6:
                warn(
                    f"Вещество {row.code}: {row.t_year} т больше, чем даёт выброс {row.g_s} г/с за {period}."
                )


@method(
    "entered",
    title="Готовые значения из другого источника",
    document="Данные пользователя",
    summary="Г/с и т/год, рассчитанные вне программы, с указанием происхождения.",
    keywords="вручную паспорт импорт проект excel готовый расчёт",
    follows_document=False,
    ready_values=True,
    example={
        "origin": "Паспорт оборудования (пример)",
        "emissions": [{"code": "0301", "g_s": 0.0412, "t_year": 0.684}],
    },
)
def entered(given: Entered, s: Sheet) -> None:
    for row in given.emissions:
        s.emit(row.code, row.g_s, row.t_year, "данные пользователя", mark="user")
