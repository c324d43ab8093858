"""A small site with a row of every kind, issued and reported on. Every free text in it is `text`."""

import datetime
import io

from django.db import models
from PIL import Image

from apps.accounts import writes
from apps.accounts.models import Role
from apps.agenda.models import Deadline, DeadlineMark
from apps.documents.reading import read_pasted
from apps.drafting.services import create_variant
from apps.exchange.uploads import keep
from apps.external.annexes import add_annex
from apps.external.services import export_task, load_results
from apps.filings import models as filings
from apps.inventory import models as inventory
from apps.jobs.services import start
from apps.maps.services import add_underlay
from apps.people.invitations import invite
from apps.people.models import Invitation, SignInRule
from apps.reference.models import Confirmation, OwnGroup, OwnSubstance
from apps.reporting import models as reporting
from apps.reporting.services import Entry, close_period, create_period, save_entries
from apps.review.models import Outcome
from apps.review.services import record_outcome
from apps.volumes.attaching import attach
from apps.volumes.models import Attachment, Citation, VolumeText
from apps.volumes.topics import TOPICS
from tests.conftest import example_inputs
from tests.jobs.helpers import finish
from tests.review.helpers import issue_site
from tests.runs.helpers import run_site

GAS = {"methane_percent": 96, "ethane_percent": 2.5, "nitrogen_percent": 1.5}
SQUARE = [[-1, -1], [1, -1], [1, 1], [-1, 1]]


def free_texts(model):
    """The fields that take any text."""
    return [
        field
        for field in model._meta.concrete_fields
        if type(field) in (models.CharField, models.TextField)
        and field.editable
        and not field.choices
        and not field._validators
        and field.name != "method"
    ]


def picture():
    file = io.BytesIO()
    Image.new("RGB", (60, 40), "grey").save(file, "PNG")
    return file.getvalue()


def fill_site(user, enterprise, text="Проба"):
    def row(model, **given):
        return model(**{**{field.name: text[: field.max_length] for field in free_texts(model)}, **given})

    def add(model, **given):
        return writes.save(user, row(model, **given))

    add(OwnSubstance, enterprise=enterprise, code="9901", state="gas", one_time_mg_m3=0.5, listed=True)
    add(OwnGroup, enterprise=enterprise, code="6901", members=["0301", "9901"])
    add(Confirmation, enterprise=enterprise)
    gas = add(inventory.Material, enterprise=enterprise, kind="gas", inputs=GAS)
    climate = {"coefficient_a": 200, "summer_temperature_c": 25, "max_wind_m_s": 9}
    grid = {
        "grid_x_min_m": -300,
        "grid_y_min_m": -300,
        "grid_step_m": 50,
        "grid_columns": 13,
        "grid_rows": 13,
    }
    site = add(inventory.Site, enterprise=enterprise, inventory_year=2025, first_year=2026, **climate, **grid)
    # Made while the site is still empty, so that the first and the last row of its parts are the site's own.
    variant = create_variant(user, site, f"{text[:290]} 2")
    variant.note = f"{text} 2"
    writes.save(user, variant)
    add(inventory.Background, site=site, code="0301", mg_m3=0.05)
    add(inventory.NormedChoice, site=site, code="9901")
    add(inventory.ControlPoint, site=site, x_m=0, y_m=120)
    for kind, half in (("boundary", 30), ("sanitary", 100)):
        add(inventory.Zone, site=site, kind=kind, points=[[x * half, y * half] for x, y in SQUARE])
    shop = add(inventory.Workshop, site=site)
    mouth = {"height_m": 10, "diameter_m": 0.3, "speed_m_s": 5, "temperature_c": 120}
    source = add(inventory.Source, site=site, workshop=shop, number="0001", x_m=0, y_m=0, **mouth)
    rates = [{"code": code, "g_s": 0.6, "t_year": 4} for code in ("0301", "9901")]
    entered = {"method": "entered", "inputs": {"origin": text, "emissions": rates}}
    group = add(inventory.EquipmentGroup, site=site, at_most=1)
    unit = add(inventory.Equipment, source=source, group=group, modes=[text[:40].replace(",", "")], **entered)
    leaks = {"composition": "gas", "gas": gas.name, "hours_year": 8760, "count": 4, "pressure_mpa": 1.6}
    idle = [
        add(inventory.Equipment, source=source, **example_inputs("gas-boiler")),
        add(
            inventory.Equipment,
            source=source,
            method="leaks-valve-bodies",
            inputs={**leaks, "pressure_kind": "gauge"},
        ),
    ]
    add(inventory.Cleaning, equipment=unit, code="9901", actual_percent=50)
    add(inventory.Measure, site=site, source=source, code="0301", percent=80, year=2028)
    add(inventory.CutRule, site=site, source=source, code="9901", cost=2)
    add(inventory.NmuMeasure, site=site, source=source, percent=30)
    add(inventory.PlannedRate, site=site, source=source, equipment=idle[0], first_year=2030, t_year_factor=2)
    add(inventory.GroupChoice, site=site, code="6901")
    add(inventory.ControlChoice, site=site, source=source, code="0301", times_a_year=2)

    table = ["Номер источника;Наименование источника;Высота, м;X;Y;Код вещества;г/с;т/год"]
    table.append('0002;"{}";5;10;10;0301;0,01;0,1'.format(text.replace('"', '""')))
    keep(user, site, "\n".join(table).encode(), f"{text}.csv", text)
    add(Citation, site=site)
    for topic in TOPICS:
        add(VolumeText, site=site, topic=topic)
    attach(user, row(Attachment, site=site), picture())
    ties = {"a_left_percent": 0, "a_top_percent": 0, "a_x_m": -30, "a_y_m": 20}
    ties |= {"b_left_percent": 100, "b_top_percent": 100, "b_x_m": 30, "b_y_m": -20}
    add_underlay(user, site, text, picture(), **ties)
    run_site(user, site)
    task = export_task(user, site, "present")
    program = {"program": text[:200], "program_version": text[:200], "approval": text[:300]}
    load_results(user, task, read_pasted("Код;№ точки;Доли ПДК\n0301;1;0,5"), text, **program)
    add_annex(user, task, "map", text[:300], picture())
    issue = issue_site(user, site, text)
    finish(start(user, site, "volume", extension="xlsx"))
    term = {"permit_start": datetime.date(2026, 1, 1), "permit_end": datetime.date(2032, 12, 31)}
    record_outcome(user, row(Outcome, issue=issue, kind="approved", decided_on=term["permit_start"], **term))

    masses = Entry({f"emissions[{code}].t_year": 5 for code in ("0301", "9901")})
    for quarter in (1, 2):
        period = create_period(user, site, 2026, quarter, note=text)
        save_entries(user, period, {unit.pk: masses, **{one.pk: Entry({}, idle=True) for one in idle}})
    close_period(user, site.periods.get(quarter=1))
    add(reporting.Measurement, site=site, source=source, code="0301", date=term["permit_start"], g_s=0.5)
    add(reporting.MeasureReport, site=site, year=2026)
    add(filings.FeePayment, site=site, year=2026, kind="advance_1", rub=100)
    add(filings.FeeDeduction, site=site, year=2026, code="0301", rub=50)
    add(filings.AmbientCheck, site=site, code="0301", times_a_year=4)
    add(filings.AmbientSample, site=site, code="0301", date=term["permit_start"], mg_m3=0.05)
    add(filings.WarmingPotential, site=site, first_year=2026, methane=28)
    add(reporting.FeeCoefficient, site=site, source=source, value=2)
    deadline = add(Deadline, enterprise=enterprise, repeats="year", month=2, day=1)
    add(DeadlineMark, site=site, deadline=deadline.key, year=2026, done_on=term["permit_start"])
    if user.memberships.get(enterprise=enterprise).role == Role.ADMINISTRATOR:
        add(reporting.FeeRate, enterprise=enterprise, code="9901", year=2026, rub_per_tonne=10)
        add(SignInRule, enterprise=enterprise)
        invite(user, row(Invitation, enterprise=enterprise))
    return site
