from django.core.exceptions import ValidationError
from django.core.validators import RegexValidator
from django.db import models
from django.utils import timezone

from apps.accounts.fields import (
    COORDINATE,
    PERCENT,
    YEAR,
    Within,
    all_or_none,
    code_field,
    number,
    optional_number,
    unique,
)
from apps.accounts.models import Enterprise, Owned
from apps.accounts.models.limits import BRANCH_LENGTH, tidy_branch
from apps.common.errors import InputError
from apps.common.numbers import significant
from apps.common.text import UNCHECKED
from apps.common.validation import validate
from apps.dispersion.study import territory
from apps.geodesy.axes import Axes
from apps.geodesy.systems import CoordinateSystem
from apps.inventory.location import axes_of, system_of
from apps.inventory.models.stamped import Stamped
from apps.reference.services import require_known

RHUMBS = ("north", "north_east", "east", "south_east", "south", "south_west", "west", "north_west")
WIND_FIELDS = tuple(f"wind_{rhumb}_percent" for rhumb in RHUMBS)
GRID_FIELDS = ("grid_x_min_m", "grid_y_min_m", "grid_step_m", "grid_columns", "grid_rows")
ORIGIN_METRES = ("origin_north_m", "origin_east_m")
ORIGIN_DEGREES = ("origin_latitude", "origin_longitude")
SECTOR_FIELDS = ("north_mg_m3", "east_mg_m3", "south_mg_m3", "west_mg_m3")
CONCENTRATION = Within(0, 1000)
NODES = Within(2, 301)
# A variant is computed and printed as a draft. What is issued, reported or filed belongs to a real site.
APPS_OF_REAL_SITES = ("external", "reporting", "review", "filings", "agenda")
ONLY_A_VARIANT = (
    "это вариант, а не сам объект: в нём не выпускают том и не ведут разрешения, отчётность и календарь. "
    "Сначала примените вариант к объекту"
)


def this_year() -> int:
    return timezone.localdate().year


def next_year() -> int:
    return this_year() + 1


def known_system(text: str) -> None:
    try:
        CoordinateSystem.parse(text)
    except InputError as error:
        raise ValidationError(str(error)) from None


class Site(Stamped):
    owner_field = "enterprise"
    # Its name only, and only once it has something final: a regulator is shown no draft value.
    regulator_sees = models.Q(issues__isnull=False) | models.Q(periods__closed=True)
    feeds_runs = True
    fields_outside_runs = ("branch",)

    enterprise = models.ForeignKey(Enterprise, models.CASCADE, related_name="sites")
    variant_of = models.ForeignKey(
        "self",
        models.CASCADE,
        null=True,
        editable=False,
        related_name="variants",
        verbose_name="Вариант объекта",
    )
    name = models.CharField("Наименование объекта", max_length=300)
    branch = models.CharField(
        "Филиал",
        max_length=BRANCH_LENGTH,
        blank=True,
        default="",
        help_text="По нему группируют объекты и ограничивают доступ.",
    )
    code = models.CharField(
        "Код объекта ОНВ", max_length=40, blank=True, help_text="Из свидетельства о постановке на учёт."
    )
    category = models.CharField(
        "Категория",
        max_length=3,
        choices={name: name for name in ("I", "II", "III", "IV")},
        default="II",
        help_text="Определяет, какие вещества нормируются.",
    )
    registered_on = models.DateField("Дата постановки на учёт", null=True, blank=True)
    address = models.CharField("Место нахождения", max_length=500, blank=True)
    oktmo = models.CharField(
        "ОКТМО",
        max_length=11,
        blank=True,
        validators=[RegexValidator(r"\A[0-9]{8}([0-9]{3})?\Z", "нужно 8 или 11 цифр")],
        help_text="По месту нахождения объекта; для декларации о плате и отчётов.",
    )
    okved = models.CharField(
        "ОКВЭД",
        max_length=8,
        blank=True,
        validators=[RegexValidator(r"\A[0-9]{2}(\.[0-9]{1,2}){0,2}\Z", "нужен код вида 06.20 или 49.50.21")],
        help_text="Основной вид деятельности на объекте.",
    )
    developer = models.CharField(
        "Разработчик проекта",
        max_length=300,
        blank=True,
        help_text="Организация или отдел; для титульного листа.",
    )
    note = models.TextField(
        "Допущения в исходных данных", max_length=5000, blank=True, help_text="Печатаются в томе."
    )

    coefficient_a = optional_number(
        "Коэффициент стратификации A", Within(100, 250), "Из справки УГМС: 140, 160, 180, 200 или 250."
    )
    terrain = number("Коэффициент рельефа η", Within(1, 4), "1 для ровной местности.", default=1)
    summer_temperature_c = optional_number(
        "Средняя максимальная температура самого жаркого месяца, °C", Within(-20, 50)
    )
    winter_temperature_c = optional_number(
        "Средняя температура самого холодного месяца, °C",
        Within(-60, 30),
        "Если задана, берётся худший из сезонов.",
    )
    max_wind_m_s = optional_number("Скорость ветра, превышаемая в 5 % случаев, м/с", Within(0.5, 30))
    wind_north_percent = optional_number("С, %", PERCENT)
    wind_north_east_percent = optional_number("СВ, %", PERCENT)
    wind_east_percent = optional_number("В, %", PERCENT)
    wind_south_east_percent = optional_number("ЮВ, %", PERCENT)
    wind_south_percent = optional_number("Ю, %", PERCENT)
    wind_south_west_percent = optional_number("ЮЗ, %", PERCENT)
    wind_west_percent = optional_number("З, %", PERCENT)
    wind_north_west_percent = optional_number("СЗ, %", PERCENT)
    calm_percent = optional_number("Штиль, %", PERCENT)

    background_letter = models.CharField(
        "Справка о климате и фоне", max_length=300, blank=True, help_text="Кем выдана, номер и дата."
    )
    background_valid_until = models.DateField("Справка действует по", null=True, blank=True)
    post_x_m = optional_number(
        "X поста наблюдений, м", COORDINATE, "Задайте пост, чтобы исключить из фона вклад самого объекта."
    )
    post_y_m = optional_number("Y поста наблюдений, м", COORDINATE)

    standard = models.CharField(
        "Методика рассеивания",
        max_length=10,
        choices={"mrr-2017": "МРР-2017", "ond-86": "ОНД-86 (отменена; для старых проектов)"},
        default="mrr-2017",
    )
    nox_factor = number("Коэффициент трансформации NO в NO₂", Within(0, 1), "Обычно 0,8.", default=0.8)
    inventory_year = models.IntegerField("Год инвентаризации", validators=[YEAR], default=this_year)
    first_year = models.IntegerField("Первый из семи лет нормирования", validators=[YEAR], default=next_year)
    terms = models.CharField(
        "Термины", max_length=3, choices={"pdv": "ПДВ и ВСВ", "ndv": "НДВ и ВРВ"}, default="pdv"
    )
    strategy = models.CharField(
        "Как снижать выбросы при превышении",
        max_length=10,
        choices={
            "practical": "практично: не трогать малых вкладчиков и ничего не снижать до нуля",
            "optimal": "оптимально: сохранить как можно больше",
            "equal": "всем вкладчикам поровну",
        },
        default="optimal",
    )
    # The defaults of these rules are what release 1.0.0 did. A site made in the browser starts otherwise.
    minor_background = models.CharField(
        "Фон при вкладе объекта не более 0,1 ПДК",
        max_length=10,
        choices={"zero": "не учитывать", "counted": "учитывать всегда"},
        default="counted",
        help_text="Если за границей площадки объект нигде не даёт больше 0,1 ПДК вещества, его фон равен "
        f"нулю, в том числе в группах суммации. Пункт 35 методики по приказу № 581; {UNCHECKED}.",
    )
    minor_groups = models.CharField(
        "Группа суммации, где одно вещество даёт не более 0,1 ПДК",
        max_length=10,
        choices={"computed": "рассчитывать", "skipped": "не рассчитывать"},
        default="computed",
        help_text="Не рассчитывать такую группу рекомендует пособие НИИ Атмосфера 2012 года; "
        f"это не нормативный акт; {UNCHECKED}.",
    )
    dominant_groups = models.CharField(
        "Группа суммации, где одно вещество преобладает",
        max_length=10,
        choices={"computed": "рассчитывать", "skipped": "не рассчитывать"},
        default="computed",
        help_text="По гигиеническим нормативам смесь с диоксидом азота или сероводородом не суммируется, "
        f"если одно вещество даёт более 80 % в паре, 70 % из трёх или 60 % из четырёх; {UNCHECKED}.",
    )
    daily_only = models.CharField(
        "Вещество, у которого есть только ПДК с.с.",
        max_length=10,
        choices={"annual": "оценивать по среднегодовой", "both": "по среднегодовой и среднесуточной"},
        default="both",
        help_text="Письмо Минприроды от 16.08.2021 № 12-50/11323-ОГ требует только среднегодовую "
        "концентрацию; письмо прочитано в изложении разработчика другой программы.",
    )
    regulated_activity = models.BooleanField(
        "Регулируемый вид деятельности (ТЭК, ЖКХ)",
        default=False,
        help_text="При НМУ требуется меньшее снижение.",
    )
    grid_x_min_m = optional_number("X левого края, м", COORDINATE)
    grid_y_min_m = optional_number("Y нижнего края, м", COORDINATE)
    grid_step_m = optional_number("Шаг, м", Within(1, 2000))
    grid_columns = models.IntegerField("Узлов по X", validators=[NODES], null=True, blank=True)
    grid_rows = models.IntegerField("Узлов по Y", validators=[NODES], null=True, blank=True)

    crs = models.CharField(
        "Система координат",
        max_length=500,
        blank=True,
        validators=[known_system],
        help_text="Зона МСК (МСК-56/2), код EPSG (EPSG:32640) или строка PROJ. "
        "Номер зоны МСК — первая цифра координаты Y в выписке ЕГРН.",
    )
    x_axis = models.CharField(
        "Куда направлена ось X",
        max_length=5,
        choices={"east": "X на восток, Y на север", "north": "X на север, Y на восток (как в кадастре)"},
        default="east",
        help_text="Меняются только названия осей: всё, что уже внесено, остаётся на своём месте на карте.",
    )
    origin_north_m = optional_number(
        "Начало заводской сетки: на север, м", COORDINATE, "В системе, названной выше."
    )
    origin_east_m = optional_number("Начало заводской сетки: на восток, м", COORDINATE)
    origin_latitude = optional_number(
        "Начало заводской сетки: широта", Within(-89, 89), "Если система не названа. В WGS 84, как в GPS."
    )
    origin_longitude = optional_number("Начало заводской сетки: долгота", Within(-180, 180))
    turn_deg = optional_number(
        "Поворот заводской сетки, °",
        Within(-360, 360),
        "По часовой стрелке от севера названной системы (без неё — от истинного) до северной оси сетки.",
    )

    class Meta:
        ordering = ["name", "pk"]
        verbose_name = "объект"
        verbose_name_plural = "объекты"

    def __str__(self) -> str:
        return self.name

    @property
    def coordinate_system(self) -> CoordinateSystem | None:
        return system_of(self)

    @property
    def axes(self) -> Axes:
        return axes_of(self)

    def uses_app(self, app_label: str) -> bool:
        return not (self.variant_of_id and app_label in APPS_OF_REAL_SITES)

    def check_holds(self, row: Owned) -> None:
        if not self.uses_app(row._meta.app_label):
            raise InputError(ONLY_A_VARIANT)

    def require_real(self) -> None:
        if self.variant_of_id:
            raise InputError(ONLY_A_VARIANT)

    def clean_in_database(self) -> None:
        if self.variant_of and self.variant_of.variant_of_id:
            raise InputError("вариант создаётся от самого объекта, а не от другого варианта")
        if self.variant_of_id and self.branch:
            raise InputError("вариант относится к филиалу своего объекта: оставьте поле пустым", "branch")

    def clean(self) -> None:
        self.branch = tidy_branch(str(self.branch or ""))
        for together in (WIND_FIELDS, GRID_FIELDS, ("post_x_m", "post_y_m"), ORIGIN_METRES, ORIGIN_DEGREES):
            all_or_none(self, *together)
        self._clean_system()
        rose = [getattr(self, name) for name in WIND_FIELDS]
        if all(isinstance(share, float | int) for share in rose):
            # Letters give the rhumbs either of all hours or of the windy ones.
            calm = self.calm_percent if isinstance(self.calm_percent, float | int) else 0
            if abs(sum(rose) - 100) > 2 and abs(sum(rose) + calm - 100) > 2:
                cause = (
                    f"сумма повторяемостей {significant(sum(rose))} %, а нужно 100 % со штилем или без него"
                )
                raise ValidationError({WIND_FIELDS[0]: cause})

    def _clean_system(self) -> None:
        if self.crs and self.origin_latitude is not None:
            cause = "когда система названа, начало сетки задают в её метрах; оставьте что-то одно"
            raise ValidationError({"origin_latitude": cause})
        if self.origin_north_m is not None and not self.crs:
            raise ValidationError({"crs": "назовите систему, в которой задано начало заводской сетки"})
        if not self.crs:
            return
        if self.turn_deg and self.origin_north_m is None:
            raise ValidationError({"origin_north_m": "повёрнутой сетке нужно начало"})
        try:
            main = CoordinateSystem.parse(self.crs)
        except InputError:
            return  # the field's own validator has said why
        if isinstance(self.origin_east_m, float | int) and isinstance(self.origin_north_m, float | int):
            try:
                main.azimuth_at(self.origin_east_m, self.origin_north_m)
            except InputError as error:
                raise ValidationError({"origin_north_m": str(error)}) from None


class SitePart(Owned):
    """A row that belongs to a site and enters its snapshot."""

    owner_field = "site"
    feeds_runs = True

    class Meta:
        abstract = True


class Background(Stamped, SitePart):
    site = models.ForeignKey(Site, models.CASCADE, related_name="backgrounds")
    code = code_field()
    mg_m3 = optional_number(
        "Фон, мг/м³", CONCENTRATION, "Постоянный; если заданы секторы — при ветре до 2 м/с."
    )
    north_mg_m3 = optional_number("Северный ветер, мг/м³", CONCENTRATION)
    east_mg_m3 = optional_number("Восточный ветер, мг/м³", CONCENTRATION)
    south_mg_m3 = optional_number("Южный ветер, мг/м³", CONCENTRATION)
    west_mg_m3 = optional_number("Западный ветер, мг/м³", CONCENTRATION)
    annual_mg_m3 = optional_number("Среднегодовой фон, мг/м³", CONCENTRATION)

    class Meta:
        ordering = ["code"]
        verbose_name = "фоновая концентрация"
        verbose_name_plural = "фоновые концентрации"
        constraints = [unique("site", "code", name="one_background", message="фон этого вещества уже задан")]

    def __str__(self) -> str:
        return f"Фон вещества {self.code}"

    def clean(self) -> None:
        all_or_none(self, *SECTOR_FIELDS)
        if self.mg_m3 is None and (self.annual_mg_m3 is None or self.north_mg_m3 is not None):
            raise ValidationError({"mg_m3": "задайте фоновую концентрацию"})

    def clean_in_database(self) -> None:
        require_known(self.site.enterprise, [self.code], "code")


class Zone(SitePart):
    outline_field = "points"  # the history shows its vertices in the site's axes

    site = models.ForeignKey(Site, models.CASCADE, related_name="zones")
    kind = models.CharField("Вид", max_length=10, choices=territory.ZONE_LABELS)
    name = models.CharField("Название", max_length=200, blank=True)
    points = models.JSONField("Вершины контура")  # [[x, y], ...]

    class Meta:
        ordering = ["pk"]
        verbose_name = "зона"
        verbose_name_plural = "границы и зоны"

    def __str__(self) -> str:
        return self.name or self.get_kind_display()

    def clean(self) -> None:
        try:
            zone = validate(territory.Zone, {"kind": "boundary", "points": self.points})
        except InputError as error:
            raise ValidationError({"points": error.problems[0].cause}) from None
        self.points = [list(point) for point in zone.points]


class ControlPoint(SitePart):
    KINDS = {
        "housing": "жилая зона (1 ПДК)",
        "sanitary": "граница СЗЗ (1 ПДК)",
        "recreation": "зона отдыха (0,8 ПДК)",
        "boundary": "граница площадки",
        "other": "для справки",
    }

    site = models.ForeignKey(Site, models.CASCADE, related_name="points")
    name = models.CharField("Название", max_length=200)
    kind = models.CharField("Где находится", max_length=10, choices=KINDS, default="housing")
    x_m = number("X (на восток), м", COORDINATE)
    y_m = number("Y (на север), м", COORDINATE)

    class Meta:
        ordering = ["pk"]
        verbose_name = "контрольная точка"
        verbose_name_plural = "контрольные точки"

    def __str__(self) -> str:
        return self.name
