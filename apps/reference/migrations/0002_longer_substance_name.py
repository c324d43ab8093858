from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("reference", "0001_initial"),
    ]

    operations = [
        migrations.AlterField(
            model_name="ownsubstance",
            name="name",
            field=models.CharField(max_length=500, verbose_name="Наименование"),
        ),
    ]
