from django.db import models

from apps.inventory.models import Site


class DerivedFigures(models.Model):
    """Something that was computed from a site's data and can be computed again: see `reporting.derived`."""

    transient = True  # a backup leaves these rows out

    # With a constraint, storing a row would have to wait for whoever has locked the site.
    site = models.ForeignKey(Site, models.CASCADE, related_name="+", db_constraint=False)
    name = models.CharField(max_length=40)
    calculation = models.CharField(max_length=64)  # which program computed it
    revision = models.CharField(max_length=64)  # of the site's data, by the change log
    data = models.BinaryField()  # compressed JSON

    class Meta:
        constraints = [models.UniqueConstraint(fields=["site", "name"], name="one_derived_figures_of_a_name")]

    def __str__(self) -> str:
        return f"{self.name} of site {self.site_id}"
