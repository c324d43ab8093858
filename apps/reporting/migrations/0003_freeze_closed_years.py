"""Release 1.0.0 did not freeze the fee. Each year that it closed is frozen by the data of the upgrade."""

import gzip
import json
from typing import Any

from django.core.serializers.json import DjangoJSONEncoder
from django.db import migrations
from django.utils import timezone

from apps.reporting.rates import built_in


def freeze_closed_years(apps: Any, schema_editor: Any) -> None:
    closed = apps.get_model("reporting", "Period").objects.filter(closed=True, kind="actual")
    for last in closed.filter(quarter__in=(0, 4)).exclude(parts__name="fee"):
        periods = list(closed.filter(site=last.site_id, year=last.year))
        if last.quarter == 0 or len(periods) == 4:
            text = json.dumps(_basis(last.site, last.year, periods), cls=DjangoJSONEncoder)
            last.parts.create(name="fee", data=gzip.compress(text.encode()))


def _basis(site: Any, year: int, periods: list[Any]) -> dict[str, Any]:
    codes = set()
    for period in periods:
        for outcome in json.loads(gzip.decompress(period.parts.get(name="outcomes").data))["outcomes"]:
            codes |= {mass["code"] for mass in outcome.get("masses", [])}
    rates = {code: built_in()[code, year].model_dump() for code in codes if (code, year) in built_in()}
    own_rates = site.enterprise.fee_rates.filter(year=year, code__in=codes)
    own = {rate["code"]: rate for rate in own_rates.values("code", "year", "rub_per_tonne", "act")}
    extras = site.fee_coefficients.values("name", "value", "year", "code", "band", "source__number")
    permits = site.permits.values("number", "start", "end", "authority", "volume", "run_checksum", "norms")
    return {
        "category": site.category,
        "permits": list(permits),
        "rates": [rate for _, rate in sorted((rates | own).items())],
        "own_rates": sorted(own),
        "coefficients": [
            {"source": extra.pop("source__number"), **extra}
            for extra in extras
            if extra["year"] in (None, year)
        ],
        "frozen_at": timezone.now(),
        "frozen_by": "при обновлении программы",
    }


class Migration(migrations.Migration):
    dependencies = [("reporting", "0002_derived_figures")]

    operations = [migrations.RunPython(freeze_closed_years, migrations.RunPython.noop)]
