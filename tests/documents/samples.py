"""A made-up volume with every kind of block, of any size. The benchmark prints it too."""

import io
import math
import random

import pypdfium2
from PIL import Image, ImageDraw

from apps.documents.model import (
    Approval,
    Bullets,
    Cell,
    Column,
    Document,
    Figure,
    FigurePair,
    Formula,
    Group,
    Note,
    Paragraph,
    Scan,
    Section,
    Signature,
    Signatures,
    Subheading,
    Table,
    TitlePage,
    Total,
)

SUBSTANCES = [
    ("0301", "Азота диоксид (Двуокись азота; пероксид азота)"),
    ("0337", "Углерода оксид (Углерод окись; углерод моноокись; угарный газ)"),
    ("0333", "Дигидросульфид (Водород сернистый, дигидросульфид, гидросульфид)"),
    ("0410", "Метан"),
    ("0703", "Бенз/а/пирен"),
]
PROSE = (
    "Нормативы допустимых выбросов установлены для каждого источника и для объекта в целом так, чтобы "
    "приземные концентрации на границе санитарно-защитной зоны и в жилой застройке не превышали "
    "гигиенических нормативов качества атмосферного воздуха с учётом фонового загрязнения. "
)


def parameters_table(sources, edited=False):
    """The 27 columns of the table of emission parameters."""

    def turned(*path, style="significant"):
        return Column(path, format=style, rotated=True)

    columns = [
        Column("Наименование производства, цеха, участка", 2),
        turned("Источник выделения", "Номер"),
        Column(("Источник выделения", "Наименование"), 2),
        Column("Наименование ИЗАВ", 2),
        *map(turned, ["№ ИЗАВ", "Тип ИЗАВ", "Число ИЗАВ под одним номером", "Число часов работы в год"]),
        turned("Высота источника, м", style=1),
        turned("Диаметр устья, м", style=2),
        *(turned("Параметры ГВС", name, style=2) for name in ("Скорость выхода, м/с", "Расход, м³/с")),
        turned("Параметры ГВС", "Температура, °C"),
        *(Column(("Координаты, м", name), format="integer") for name in ("X_{1}", "Y_{1}", "X_{2}", "Y_{2}")),
        *map(turned, ["Ширина площадного источника, м", "Наименование ГОУ"]),
        turned("Коэффициент обеспеченности газоочисткой, %"),
        turned("Средн. экспл./макс. степень очистки, %"),
        Column(("Загрязняющее вещество", "Код")),
        Column(("Загрязняющее вещество", "Наименование"), 5),
        Column(("Выброс", "мг/м³"), format=2),
        Column(("Выброс", "г/с"), format="g_s"),
        Column(("Выброс", "т/год"), format="t_year"),
        turned("Примечание"),
    ]
    chance, rows = random.Random(1), []
    for number in range(1, sources + 1):
        if number % 10 == 1:
            rows.append(Group(f"Цех {number // 10 + 1}. Установка комплексной подготовки газа"))
        source = ["Компрессорный цех", "01", "Газоперекачивающий агрегат", "Выхлопная труба", f"{number:04}"]
        source += ["Т", 1, 8760, 24.0, 2.5, 18.3, 89.83, 410, -1250, 3400, None, None, None, None, None, None]
        for index, (code, name) in enumerate(SUBSTANCES):
            rate = (
                3.6e-9
                if code == "0703"
                else chance.uniform(0.01, 9) * (1.01 if edited and number == 2 else 1)
            )
            rows.append([*([None] * 21 if index else source), code, name, rate * 11, rate, rate * 31.536])
    return Table("Параметры выбросов", columns, rows, number="2.2", sheet="Параметры", column_numbers=True)


def substances_table():
    columns = [
        Column(("Загрязняющее вещество", "Код"), align="center"),
        Column(("Загрязняющее вещество", "Наименование"), 5),
        Column("Класс опасности", align="center"),
        Column(("Выброс", "г/с"), 2, format="g_s"),
        Column(("Выброс", "т/год"), 2, format="t_year"),
    ]
    rows = [[code, name, 3, 6e-11 if code == "0703" else 0.064, 1.5] for code, name in SUBSTANCES]
    rows = [Group("Нормируемые вещества"), *rows, Total([Cell("Всего", span=3), None, 7.5])]
    return Table("Перечень веществ", columns, rows, number="2.1", column_numbers=True, note="Без аварий.")


def map_figure(number):
    shapes = ['<rect width="600" height="600" fill="none" stroke="black"/>']
    for ring in range(1, 11):
        turns = [step * math.pi / 150 for step in range(300)]
        radii = [ring * 24 * (1 + 0.1 * math.sin(3 * turn + number)) for turn in turns]
        points = " ".join(
            f"{300 + r * math.cos(t):.1f},{300 + r * math.sin(t):.1f}"
            for r, t in zip(radii, turns, strict=True)
        )
        shapes.append(f'<polygon points="{points}" fill="none" stroke="#b33"/>')
        shapes.append(f'<text x="305" y="{300 - ring * 24}" font-size="12">0,{11 - ring:02} ПДК</text>')
        shapes.append(f'<text x="{ring * 54}" y="592" font-size="12">{ring * 500}</text>')
    shapes.append('<text x="300" y="25" font-size="14" text-anchor="middle">NO₂: 3·10⁻⁵ мг/м³</text>')
    svg = f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 600 600">{"".join(shapes)}</svg>'
    return Figure(svg, f"Рисунок {int(number)} — Поле концентраций")


def sheet(number, steps=14):
    inputs = Table(
        "Исходные данные",
        [Column("Величина", 5), Column("Обозначение", markup=True, align="center"), Column("Значение")],
        [["Низшая теплота сгорания топлива, МДж/м³", "Q_{н}^{r}", 33.5 + row] for row in range(8)],
    )
    formulas = [
        Formula(
            f"Выброс оксидов азота, шаг {step}",
            "M_{NOx}",
            "B_{р} · Q_{н}^{r} · K_{NO2} · β_{к} · β_{t} · β_{α} · (1 − β_{r}) · k_{п}",
            f"0,0{number} · 33,5 · 0,0412 · 1 · 1,02 · 1,225 · (1 − 0) · 3,6·10⁻⁹",
            "0,052314",
            "г/с",
            "формула 14",
            "Коэффициент принят по таблице 1." if step == 3 else "",
        )
        for step in range(1, steps + 1)
    ]
    blocks = [
        Paragraph("Котёл на природном газе."),
        inputs,
        Subheading("Расчёт"),
        Subheading("Оксиды азота", minor=True),
        *formulas,
        substances_table(),
    ]
    return Section(f"sheet-{number}", f"Источник {number:04}. Котельная", blocks, level=2)


def picture(kind, size=(620, 877), **options):
    image = Image.new("RGB", size, "white")
    ImageDraw.Draw(image).rectangle([size[0] // 10, size[1] // 10, size[0] // 2, size[1] // 3], fill="navy")
    output = io.BytesIO()
    image.save(output, kind, **options)
    return output.getvalue()


def volume(sheets=2, maps=1, sources=8, edited=False):
    """`edited` changes one source: its rows in the big table, the length of its sheet, and one map."""
    general = [
        Paragraph(PROSE * 3 + "\nВ расчёте учтены:"),
        Bullets([PROSE, "выбросы NO_{2}"], markup=True),
        Note(PROSE),
        Signatures([Signature("Главный инженер"), Signature("Эколог")]),
    ]
    figures = [map_figure(number + 0.5 * (edited and number == 1)) for number in range(1, maps + 1)]
    sections = [
        Section("summary", "Аннотация", [Paragraph(PROSE)]),
        Section("general", "Общие сведения о предприятии", general, number="1", new_page=True),
        Section("plant", "Характеристика предприятия как источника загрязнения атмосферы", number="2"),
        Section("substances", "Перечень загрязняющих веществ", [substances_table()], number="2.1", level=2),
        Section(
            "parameters", "Параметры выбросов", [parameters_table(sources, edited)], number="2.2", level=2
        ),
        Section(
            "maps", "Карты", [*figures, FigurePair(map_figure(98), map_figure(99))], number="Приложение А"
        ),
        Section("sheets", "Расчёты выбросов", number="Приложение Б", new_page=True),
        *(sheet(number, 20 if edited and number == 2 else 14) for number in range(1, sheets + 1)),
        Section("letter", "Письмо", [Scan(picture("PNG"), "О фоне")], number="Приложение В", new_page=True),
    ]
    title_page = TitlePage(
        organisation="ООО «Пример»",
        approvals=[Approval("Генеральный директор ООО «Пример»"), Approval("Эколог", heading="СОГЛАСОВАНО")],
        subtitle="Газовый промысел № 1",
        signatures=[Signature("Руководитель разработки")],
        place="Новый Уренгой",
        year=2026,
        footer="Контрольная сумма 0123abcd",
    )
    title = "Проект нормативов предельно допустимых выбросов"
    return Document(
        title, sections, title_page=title_page, contents=True, contents_before="general", author="Пример"
    )


def type_sizes(data):
    """The texts of a finished PDF by the size, in points, at which they are drawn."""
    found = {}
    for page in pypdfium2.PdfDocument(data):
        text, matrix = page.get_textpage(), pypdfium2.raw.FS_MATRIX()
        for index in range(text.count_chars()):
            sign = chr(pypdfium2.raw.FPDFText_GetUnicode(text, index))
            if sign.strip():
                pypdfium2.raw.FPDFText_GetMatrix(text, index, matrix)
                size = pypdfium2.raw.FPDFText_GetFontSize(text, index) * math.hypot(matrix.c, matrix.d)
                found.setdefault(round(size, 1), []).append(sign)
    return {size: "".join(signs) for size, signs in found.items()}
