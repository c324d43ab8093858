"""The fee of a year and its forecast."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from decimal import Decimal

from apps.common.numbers import exact, t_year
from apps.common.text import UNCHECKED, short_list
from apps.documents.model import Cell, Column, Row, Table, Total, Value
from apps.reference.records import Substance
from apps.reporting import rates
from apps.reporting.fee import (
    ABOVE,
    WITHIN_TEMPORARY,
    Charge,
    Fee,
    as_charged,
    current_fee,
    fee_basis,
    forecast,
    forecast_permit,
    frozen_basis,
    running_fees,
    year_fee,
)
from apps.reporting.ledger import Ledger
from apps.reporting.limits import coverage_text
from apps.reporting.records import QUARTERS, Band
from apps.reporting.tables.actuals import NO_DATA, PARTIAL, SUBSTANCE, marked_name, mass_column

SHEET = "Плата"
NO_RATE = "нет ставки"
FLARING = (
    "Особые правила платы за сжигание попутного нефтяного газа на факелах программа сама не применяет: "
    "они учитываются только через дополнительный коэффициент, который задаёт пользователь."
)


def money_column(*header: str) -> Column:
    return Column(header, format="money", align="right")


def amount(fee: Fee) -> Value:
    return NO_RATE if fee.total is None else fee.total


def rubles(total: Decimal | None) -> str:
    """A fee for a sentence: «350 400,00 руб.»."""
    return NO_RATE if total is None else f"{total:,.2f} руб.".replace(",", " ").replace(".", ",", 1)


def band_titles(ledger: Ledger) -> dict[Band, str]:
    permanent, temporary = ledger.terms
    return {
        "permanent": f"в пределах {permanent}",
        "temporary": f"в пределах {temporary}",
        "above": "сверх норматива",
    }


def fee_warnings(ledger: Ledger, year: int) -> list[str]:
    """What makes the total less than final."""
    fee, charged = year_fee(ledger, year), as_charged(ledger, year)
    found = [outdated_note(ledger, year), ledger.actual(year).gaps, *charged.limits(year).notes]
    found.append(_unrated(ledger, fee))
    if broken := sorted({source for (source, _), split in fee.splits.items() if split.accident}):
        found.append(
            f"Аварийные выбросы (источники {short_list(broken)}) целиком отнесены к выбросам сверх "
            f"норматива: запас норматива источника на них не расходуется ({UNCHECKED})."
        )
    if charged.site.category == "IV":
        found.append(f"За объект IV категории плату не вносят ({UNCHECKED}); расчёт дан для справки.")
    return list(filter(None, found))


def outdated_note(ledger: Ledger, year: int) -> str:
    """Says that a frozen fee is not what today's data would give; "" if it is."""
    if frozen_basis(ledger, year) is None:
        return ""
    frozen, current = year_fee(ledger, year), current_fee(ledger, year)
    if frozen.charges == current.charges:
        return ""
    return (
        f"Плата за {year} год зафиксирована ({rubles(frozen.total)}), но с тех пор изменились категория, "
        f"разрешения, ставки или коэффициенты. Пересчёт даст другой результат ({rubles(current.total)})."
    )


def own_rates_note(ledger: Ledger, year: int) -> str:
    """Names each rate that the enterprise has set, with its ground and the built-in rate that it replaces."""
    basis, parts = fee_basis(ledger, year), []
    for rate in basis.rates:
        if rate.code in basis.own_rates:
            usual = rates.built_in().get((rate.code, year))
            instead = f" вместо встроенной {exact(float(usual.rub_per_tonne))}" if usual else ""
            parts.append(f"{rate.code} — {exact(float(rate.rub_per_tonne))} руб./т{instead} ({rate.act})")
    return f"Ставки, заданные предприятием: {'; '.join(parts)}." if parts else ""


def fee_rules(ledger: Ledger) -> list[str]:
    permanent, temporary = ledger.terms
    category = ledger.site.category
    return [
        f"Плата = масса × ставка × коэффициенты, с округлением каждой строки до копейки. В пределах "
        f"{permanent} и для ненормируемых веществ коэффициент равен 1, в пределах {temporary} — "
        f"{WITHIN_TEMPORARY}, сверх норматива для объекта {category} категории — {ABOVE[category]}; каждый "
        f"применяется только к своей части массы ({UNCHECKED}).",
        rates.ORIGIN,
        FLARING,
    ]


def _unrated(ledger: Ledger, fee: Fee) -> str:
    if not fee.unrated:
        return ""
    names = "; ".join(f"{code} {ledger.substance(code).name}" for code in fee.unrated)
    text = f"На {fee.year} год нет ставки, и в итог не вошла плата за вещества: {names}."
    if codes := proposable(fee):
        text += f" Для {', '.join(codes)} администратор может принять ставку позиции перечня № 2909-р."
    return text


def proposable(fee: Fee) -> list[str]:
    """The substances without a rate for which one is proposed in the fee's year."""
    offered = rates.proposed()
    return [code for code in fee.unrated if code in offered and offered[code].rate_in(fee.year) is not None]


def proposals_table(
    proposals: Sequence[rates.RateProposal], substances: Mapping[str, Substance], accept_url: str = ""
) -> Table:
    years = sorted({rate.year for proposal in proposals for rate in proposal.rates})
    columns = [
        *SUBSTANCE,
        Column("Позиция перечня № 2909-р", 4),
        *(Column(("Ставка, руб./т", str(year)), format="exact", align="right") for year in years),
    ]
    rows: list[Row] = []
    for proposal in proposals:
        listed = substances[proposal.listed_code].name.partition(" (")[0]
        row: list[Cell | Value] = [
            proposal.code,
            substances[proposal.code].name,
            f"{proposal.position}. {listed}",
        ]
        row += [proposal.rate_in(year) for year in years]
        if accept_url:
            row.append(Cell("Принять", href=f"{accept_url}?code={proposal.code}"))
        rows.append(row)
    if accept_url:
        columns.append(Column("Действие"))
    return Table("Предлагаемые ставки", columns, rows)


def summary_table(ledger: Ledger, year: int) -> Table:
    fee, bands = year_fee(ledger, year), band_titles(ledger)
    by_code: dict[str, list[Charge]] = defaultdict(list)
    for charge in fee.charges:
        by_code[charge.code].append(charge)

    def amounts(charges: list[Charge]) -> list[Value]:
        rated = [(one.band, one.rub) for one in charges if one.rub is not None]
        parts = [[rub for own, rub in rated if own == band] for band in bands]
        return [*(sum(part) if part else None for part in parts), amount(Fee(year, charges))]

    lacking, rows = ledger.actual(year).lacking, list[Row]()
    for code in sorted({*by_code, *lacking}):
        name = marked_name(ledger, code, lacking)
        if code in fee_basis(ledger, year).own_rates:
            name += " (ставка предприятия)"
        if own := by_code.get(code):
            rows.append([code, name, sum(one.mass for one in own), own[0].rate, *amounts(own)])
        else:
            rows.append([code, name, NO_DATA, None, None, None, None, NO_DATA])
    rows += [Total([Cell("Итого", span=4), *amounts(fee.charges)])] if rows else []
    columns = [
        *SUBSTANCE,
        mass_column("Выброшено, т"),
        Column("Ставка, руб./т", format="exact"),
        *(money_column("Плата, руб.", title) for title in (*bands.values(), "всего")),
    ]
    notes = [*fee_warnings(ledger, year), own_rates_note(ledger, year), *fee_rules(as_charged(ledger, year))]
    note = " ".join(filter(None, notes))
    if lacking:
        note = f"{PARTIAL} {note}"
    return Table(f"Плата за выбросы за {year} год", columns, rows, sheet=SHEET, exact_sheet=True, note=note)


def charges_table(ledger: Ledger, year: int) -> Table:
    fee, bands = year_fee(ledger, year), band_titles(ledger)
    rows: list[Row] = [
        [
            one.source,
            one.code,
            _part_title(fee, one, bands),
            one.mass,
            one.rate,
            one.band_factor,
            one.extra_factor,
            NO_RATE if one.rub is None else one.rub,
        ]
        for one in fee.charges
    ]
    rows += [Total([Cell("Итого", span=7), amount(fee)])] if rows else []
    columns = [
        Column("Источник"),
        Column("Код"),
        Column("Часть выброса", 2),
        mass_column("Масса, т"),
        Column("Ставка, руб./т", format="exact"),
        Column(("Коэффициент", "за часть выброса"), format="integer"),
        Column(("Коэффициент", "дополнительный"), format="exact"),
        money_column("Плата, руб."),
    ]
    extras = [f"{one.name} — {exact(float(one.value))}" for one in fee_basis(ledger, year).coefficients]
    note = f"Дополнительные коэффициенты: {'; '.join(extras)}." if extras else ""
    return Table(
        f"Плата за {year} год по источникам", columns, rows, sheet=SHEET, exact_sheet=True, note=note
    )


def _part_title(fee: Fee, charge: Charge, bands: Mapping[Band, str]) -> str:
    if charge.band != "above":
        return bands[charge.band] if charge.normed else "не нормируется"
    split = fee.splits[charge.source, charge.code]
    masses = {"без разрешения": split.uncovered, "при аварии": split.accident}
    causes = ", ".join(f"{cause} {t_year(float(mass))} т" for cause, mass in masses.items() if mass)
    return f"{bands['above']}, в том числе {causes}" if causes else bands["above"]


def quarters_table(ledger: Ledger, year: int) -> Table:
    """What each period adds to the fee, and under which permit."""
    limits, bands = as_charged(ledger, year).limits(year), band_titles(ledger)
    rows: list[Row] = []
    before = [Decimal(0)] * (len(bands) + 1)
    for span, fee in running_fees(ledger, year):
        masses = [sum((one.mass for one in fee.charges if one.band == band), Decimal(0)) for band in bands]
        reached = [*masses, fee.total or Decimal(0)]
        added: list[Value] = [now - earlier for now, earlier in zip(reached, before, strict=True)]
        if fee.total is None:
            added[-1] = NO_RATE
        rows.append([QUARTERS[span.quarter], coverage_text(limits, span), *added, amount(fee)])
        before = reached
    columns = [
        Column("Период"),
        Column("Разрешения", 3),
        *(mass_column("Выброшено, т", title) for title in bands.values()),
        money_column("Плата, руб.", "за период"),
        money_column("Плата, руб.", "с начала года"),
    ]
    note = (
        "Норматив года расходуется нарастающим итогом, поэтому превышение приходится на последние кварталы."
    )
    return Table(f"Плата за {year} год по кварталам", columns, rows, note=note)


def forecast_table(ledger: Ledger, year: int) -> Table:
    outlooks, permit = forecast(ledger, year), forecast_permit(ledger)
    rows: list[Row] = []
    sums = [Decimal(0)] * 3
    for ahead, without, planned in outlooks:
        saving = None
        if without.total is not None and planned.total is not None:
            saving = without.total - planned.total
            sums = [sums[0] + without.total, sums[1] + planned.total, sums[2] + saving]
        rows.append([str(ahead), amount(without), amount(planned), saving, ", ".join(without.unrated)])
    note = ""
    if permit and rows:
        rows.append(Total(["Итого", *sums]))
        note = (
            f"По тому разрешения № {permit.number}, если оно будет действовать все эти годы. "
            "Без плана выброс остаётся как в инвентаризации (с учётом ввода оборудования и планового роста), "
            "а нормативы снижаются по годам тома; "
            "с планом выброс равен нормативу."
        ) + ("" if permit.norms.plan else " В этом томе нет мероприятий.")
        if not (permit.run_checksum or permit.norms.plan):  # a paper permit tells of neither
            note = (
                f"По нормативам разрешения № {permit.number}, если оно будет действовать все эти годы. "
                "Без плана выброс остаётся как в первый год разрешения, с планом он равен нормативу года."
            )
    columns = [
        Column("Год"),
        money_column("Плата, руб.", "без плана снижения"),
        money_column("Плата, руб.", "с планом снижения"),
        money_column("Экономия, руб."),
        Column("Вещества без ставки, не вошедшие в плату", 2),
    ]
    return Table("Прогноз платы", columns, rows, sheet="Прогноз платы", note=note)
