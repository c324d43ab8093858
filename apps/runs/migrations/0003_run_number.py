from collections import Counter
from typing import Any

from django.db import migrations, models


def number_runs(apps: Any, schema_editor: Any) -> None:
    runs, counts = apps.get_model("runs", "Run").objects, Counter[int]()
    for pk, site in list(runs.order_by("created_at", "pk").values_list("pk", "site")):
        counts[site] += 1
        runs.filter(pk=pk).update(number=counts[site])


class Migration(migrations.Migration):
    dependencies = [("runs", "0002_run_basis")]

    operations = [
        migrations.AddField(
            model_name="run",
            name="number",
            field=models.PositiveIntegerField(default=0, editable=False, verbose_name="Номер на объекте"),
        ),
        migrations.RunPython(number_runs, migrations.RunPython.noop),
    ]
