from typing import Any
import apps.accounts.fields
import apps.inventory.models.materials
import django.core.validators
import django.db.models.deletion
from django.db import migrations, models


def mark_imported(registry: Any, schema_editor: Any) -> None:
    """Release 1.0.0 knew imported equipment only by the first word of its origin."""
    rows = registry.get_model("inventory", "Equipment").objects.filter(method="entered")
    imported = [pk for pk, inputs in rows.values_list("pk", "inputs") if _is_imported(inputs)]
    for start in range(0, len(imported), 500):
        rows.filter(pk__in=imported[start : start + 500]).update(imported=True)


def _is_imported(inputs: dict[str, Any]) -> bool:
    return str(inputs.get("origin", "")).startswith("Импорт: ")


class Migration(migrations.Migration):
    dependencies = [
        ("inventory", "0001_initial"),
    ]

    operations = [
        migrations.AlterField(
            model_name="equipment",
            name="modes",
            field=models.JSONField(
                blank=True,
                default=list,
                help_text="Новые — через запятую. Без режимов работает во всех. Разные режимы не складываются.",
                verbose_name="Режимы работы",
            ),
        ),
        migrations.AlterModelOptions(
            name="material",
            options={
                "ordering": ["kind", "name"],
                "verbose_name": "состав, тип или методика",
                "verbose_name_plural": "составы, типы и методики",
            },
        ),
        migrations.AddField(
            model_name="equipment",
            name="first_year",
            field=models.IntegerField(
                blank=True,
                help_text="Для будущего оборудования: до этого года у него нет ни выброса, ни норматива.",
                null=True,
                validators=[apps.accounts.fields.Within(1980, 2200)],
                verbose_name="Год ввода в работу",
            ),
        ),
        migrations.AddField(
            model_name="equipment",
            name="hood_source",
            field=models.ForeignKey(
                blank=True,
                help_text="Если пусто, уловленное отсосом выходит через тот же источник, что и остальное.",
                null=True,
                on_delete=django.db.models.deletion.RESTRICT,
                related_name="hoods",
                to="inventory.source",
                verbose_name="Местный отсос выведен в источник",
            ),
        ),
        migrations.AddField(
            model_name="equipment",
            name="imported",
            field=models.BooleanField(
                default=False, editable=False, null=True, verbose_name="Создано импортом таблицы"
            ),
        ),
        migrations.AddField(
            model_name="site",
            name="daily_only",
            field=models.CharField(
                choices=[
                    ("annual", "оценивать по среднегодовой"),
                    ("both", "по среднегодовой и среднесуточной"),
                ],
                default="both",
                help_text="Письмо Минприроды от 16.08.2021 № 12-50/11323-ОГ требует только среднегодовую концентрацию; письмо прочитано в изложении разработчика другой программы.",
                max_length=10,
                verbose_name="Вещество, у которого есть только ПДК с.с.",
            ),
        ),
        migrations.AddField(
            model_name="site",
            name="dominant_groups",
            field=models.CharField(
                choices=[("computed", "рассчитывать"), ("skipped", "не рассчитывать")],
                default="computed",
                help_text="По гигиеническим нормативам смесь с диоксидом азота или сероводородом не суммируется, если одно вещество даёт более 80 % в паре, 70 % из трёх или 60 % из четырёх; не сверено с официальным текстом.",
                max_length=10,
                verbose_name="Группа суммации, где одно вещество преобладает",
            ),
        ),
        migrations.AddField(
            model_name="site",
            name="minor_background",
            field=models.CharField(
                choices=[("zero", "не учитывать"), ("counted", "учитывать всегда")],
                default="counted",
                help_text="Если за границей площадки объект нигде не даёт больше 0,1 ПДК вещества, его фон равен нулю, в том числе в группах суммации. Пункт 35 методики по приказу № 581; не сверено с официальным текстом.",
                max_length=10,
                verbose_name="Фон при вкладе объекта не более 0,1 ПДК",
            ),
        ),
        migrations.AddField(
            model_name="site",
            name="minor_groups",
            field=models.CharField(
                choices=[("computed", "рассчитывать"), ("skipped", "не рассчитывать")],
                default="computed",
                help_text="Не рассчитывать такую группу рекомендует пособие НИИ Атмосфера 2012 года; это не нормативный акт; не сверено с официальным текстом.",
                max_length=10,
                verbose_name="Группа суммации, где одно вещество даёт не более 0,1 ПДК",
            ),
        ),
        migrations.AddField(
            model_name="source",
            name="first_year",
            field=models.IntegerField(
                blank=True,
                help_text="Для будущего источника: до этого года у него нет ни выброса, ни норматива.",
                null=True,
                validators=[apps.accounts.fields.Within(1980, 2200)],
                verbose_name="Год ввода в работу",
            ),
        ),
        migrations.AddField(
            model_name="source",
            name="jet",
            field=models.CharField(
                choices=[
                    ("as_given", "считать как задано"),
                    ("widened", "скорость звука и расширенное устье (приближение)"),
                    ("virtual", "виртуальный источник, заданный вручную"),
                ],
                default="as_given",
                help_text="Формулы МРР-2017 для такой струи не годятся, и расчёт «как задано» занижает концентрацию. Расширенное устье несёт тот же расход со скоростью звука; более медленную струю оно не меняет.",
                max_length=10,
                verbose_name="Струя быстрее звука",
            ),
        ),
        migrations.AddField(
            model_name="source",
            name="virtual_diameter_m",
            field=models.FloatField(
                blank=True,
                null=True,
                validators=[apps.accounts.fields.Within(0.001, 500)],
                verbose_name="Диаметр виртуального источника, м",
            ),
        ),
        migrations.AddField(
            model_name="source",
            name="virtual_height_m",
            field=models.FloatField(
                blank=True,
                null=True,
                validators=[apps.accounts.fields.Within(0, 1000)],
                verbose_name="Высота виртуального источника, м",
            ),
        ),
        migrations.AddField(
            model_name="source",
            name="virtual_origin",
            field=models.CharField(
                blank=True,
                help_text="Программа или расчёт по главе XII МРР-2017; печатается в томе.",
                max_length=300,
                verbose_name="Откуда взят виртуальный источник",
            ),
        ),
        migrations.AddField(
            model_name="source",
            name="virtual_speed_m_s",
            field=models.FloatField(
                blank=True,
                null=True,
                validators=[apps.accounts.fields.Within(0, 3000)],
                verbose_name="Скорость в виртуальном источнике, м/с",
            ),
        ),
        migrations.AddField(
            model_name="source",
            name="virtual_temperature_c",
            field=models.FloatField(
                blank=True,
                help_text="Если пусто — как в устье.",
                null=True,
                validators=[apps.accounts.fields.Within(-100, 3500)],
                verbose_name="Температура в виртуальном источнике, °C",
            ),
        ),
        migrations.AlterField(
            model_name="material",
            name="kind",
            field=models.CharField(
                choices=apps.inventory.models.materials.material_kinds, max_length=20, verbose_name="Вид"
            ),
        ),
        migrations.AlterField(
            model_name="site",
            name="strategy",
            field=models.CharField(
                choices=[
                    ("practical", "практично: не трогать малых вкладчиков и ничего не снижать до нуля"),
                    ("optimal", "оптимально: сохранить как можно больше"),
                    ("equal", "всем вкладчикам поровну"),
                ],
                default="optimal",
                max_length=10,
                verbose_name="Как снижать выбросы при превышении",
            ),
        ),
        migrations.CreateModel(
            name="EquipmentGroup",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "version",
                    models.PositiveIntegerField(default=1, editable=False, verbose_name="Версия записи"),
                ),
                ("name", models.CharField(max_length=60, verbose_name="Название")),
                (
                    "at_most",
                    models.IntegerField(
                        validators=[apps.accounts.fields.Within(1, 999)],
                        verbose_name="Одновременно работают не более",
                    ),
                ),
                (
                    "site",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="equipment_groups",
                        to="inventory.site",
                    ),
                ),
            ],
            options={
                "verbose_name": "группа оборудования",
                "verbose_name_plural": "группы оборудования",
                "ordering": ["name"],
            },
        ),
        migrations.AddField(
            model_name="equipment",
            name="group",
            field=models.ForeignKey(
                blank=True,
                help_text="Эта запись занимает в группе одно место, со всеми своими единицами.",
                null=True,
                on_delete=django.db.models.deletion.RESTRICT,
                related_name="equipment",
                to="inventory.equipmentgroup",
                verbose_name="Группа оборудования",
            ),
        ),
        migrations.CreateModel(
            name="GroupChoice",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "version",
                    models.PositiveIntegerField(default=1, editable=False, verbose_name="Версия записи"),
                ),
                ("stamps", models.JSONField(blank=True, default=dict, editable=False)),
                (
                    "code",
                    models.CharField(
                        max_length=4,
                        validators=[
                            django.core.validators.RegexValidator(
                                "\\A(?!0000)[0-9]{4}\\Z", "нужно число от 0001 до 9999"
                            )
                        ],
                        verbose_name="Код группы суммации",
                    ),
                ),
                (
                    "computed",
                    models.BooleanField(
                        default=True,
                        help_text="Неполная группа считается по тем веществам, которые есть.",
                        verbose_name="Рассчитывать",
                    ),
                ),
                (
                    "reason",
                    models.CharField(
                        help_text="Печатается в томе.", max_length=300, verbose_name="Основание"
                    ),
                ),
                (
                    "site",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="group_choices",
                        to="inventory.site",
                    ),
                ),
            ],
            options={
                "verbose_name": "решение о группе суммации",
                "verbose_name_plural": "решения о группах суммации",
                "ordering": ["code"],
            },
        ),
        migrations.CreateModel(
            name="PlannedRate",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "version",
                    models.PositiveIntegerField(default=1, editable=False, verbose_name="Версия записи"),
                ),
                ("stamps", models.JSONField(blank=True, default=dict, editable=False)),
                (
                    "code",
                    models.CharField(
                        blank=True,
                        help_text="Если пусто — все вещества источника.",
                        max_length=4,
                        validators=[
                            django.core.validators.RegexValidator(
                                "\\A(?!0000)[0-9]{4}\\Z", "нужно число от 0001 до 9999"
                            )
                        ],
                        verbose_name="Код вещества",
                    ),
                ),
                (
                    "first_year",
                    models.IntegerField(
                        validators=[apps.accounts.fields.Within(1980, 2200)], verbose_name="С года"
                    ),
                ),
                (
                    "last_year",
                    models.IntegerField(
                        blank=True,
                        help_text="Если пусто — и далее.",
                        null=True,
                        validators=[apps.accounts.fields.Within(1980, 2200)],
                        verbose_name="По год включительно",
                    ),
                ),
                (
                    "g_s_factor",
                    models.FloatField(
                        blank=True,
                        help_text="Если пусто — г/с не растёт.",
                        null=True,
                        validators=[apps.accounts.fields.Within(1, 1000)],
                        verbose_name="Во сколько раз больше г/с",
                    ),
                ),
                (
                    "t_year_factor",
                    models.FloatField(
                        blank=True,
                        help_text="Если пусто — т/год не растёт.",
                        null=True,
                        validators=[apps.accounts.fields.Within(1, 1000)],
                        verbose_name="Во сколько раз больше т/год",
                    ),
                ),
                (
                    "g_s",
                    models.FloatField(
                        blank=True,
                        help_text="Для одного вещества.",
                        null=True,
                        validators=[apps.accounts.fields.Within(0, 10000000.0)],
                        verbose_name="Или новый выброс, г/с",
                    ),
                ),
                (
                    "t_year",
                    models.FloatField(
                        blank=True,
                        help_text="Для одного вещества.",
                        null=True,
                        validators=[apps.accounts.fields.Within(0, 10000000.0)],
                        verbose_name="Или новый выброс, т/год",
                    ),
                ),
                (
                    "reason",
                    models.CharField(help_text="Печатается в томе.", max_length=300, verbose_name="Причина"),
                ),
                (
                    "equipment",
                    models.ForeignKey(
                        blank=True,
                        help_text="Если пусто — всё оборудование источника.",
                        null=True,
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="planned_rates",
                        to="inventory.equipment",
                        verbose_name="Оборудование",
                    ),
                ),
                (
                    "site",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="planned_rates",
                        to="inventory.site",
                    ),
                ),
                (
                    "source",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="planned_rates",
                        to="inventory.source",
                        verbose_name="Источник",
                    ),
                ),
            ],
            options={
                "verbose_name": "плановый рост выброса",
                "verbose_name_plural": "плановый рост выбросов",
                "ordering": ["first_year", "pk"],
            },
        ),
        migrations.CreateModel(
            name="ControlChoice",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "version",
                    models.PositiveIntegerField(default=1, editable=False, verbose_name="Версия записи"),
                ),
                ("stamps", models.JSONField(blank=True, default=dict, editable=False)),
                (
                    "code",
                    models.CharField(
                        blank=True,
                        help_text="Если пусто — все вещества источника.",
                        max_length=4,
                        validators=[
                            django.core.validators.RegexValidator(
                                "\\A(?!0000)[0-9]{4}\\Z", "нужно число от 0001 до 9999"
                            )
                        ],
                        verbose_name="Код вещества",
                    ),
                ),
                (
                    "method",
                    models.CharField(
                        blank=True,
                        choices=[("instrumental", "инструментальный"), ("calculation", "расчётный")],
                        help_text="Если пусто — как предложено.",
                        max_length=12,
                        verbose_name="Метод контроля",
                    ),
                ),
                (
                    "times_a_year",
                    models.FloatField(
                        blank=True,
                        help_text="Раз в 5 лет — это 0,2. Если пусто — как предложено.",
                        null=True,
                        validators=[apps.accounts.fields.Within(0.1, 366)],
                        verbose_name="Сколько раз в год",
                    ),
                ),
                ("place", models.CharField(blank=True, max_length=300, verbose_name="Место отбора проб")),
                ("performer", models.CharField(blank=True, max_length=300, verbose_name="Кто выполняет")),
                (
                    "reason",
                    models.CharField(
                        help_text="Печатается в томе.", max_length=300, verbose_name="Основание"
                    ),
                ),
                (
                    "site",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="control_choices",
                        to="inventory.site",
                    ),
                ),
                (
                    "source",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="control_choices",
                        to="inventory.source",
                        verbose_name="Источник",
                    ),
                ),
            ],
            options={
                "verbose_name": "изменение плана-графика контроля",
                "verbose_name_plural": "изменения плана-графика контроля",
                "ordering": ["source__number", "code"],
                "constraints": [
                    models.UniqueConstraint(
                        fields=("source", "code"),
                        name="one_control_choice",
                        violation_error_code="taken:code",
                        violation_error_message="такое изменение уже есть",
                    )
                ],
            },
        ),
        migrations.AddConstraint(
            model_name="equipmentgroup",
            constraint=models.UniqueConstraint(
                fields=("site", "name"),
                name="one_equipment_group",
                violation_error_code="taken:name",
                violation_error_message="такая группа уже есть",
            ),
        ),
        migrations.AddConstraint(
            model_name="groupchoice",
            constraint=models.UniqueConstraint(
                fields=("site", "code"),
                name="one_group_choice",
                violation_error_code="taken:code",
                violation_error_message="решение по группе уже есть",
            ),
        ),
        migrations.RunPython(mark_imported, migrations.RunPython.noop),
    ]
