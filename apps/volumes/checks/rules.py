"""Offers the rules that reviewers apply to a site that does not use them. None of these is a defect."""

from collections.abc import Iterator

from django.urls import reverse

from apps.inventory.models import Site
from apps.runs.models import Run
from apps.volumes.checks.items import Item

# By the site's field: the value that switches the rule on, and the offer.
OFFERS = {
    "minor_background": (
        "zero",
        "Фон сейчас учитывается всегда. Его можно не учитывать для веществ, по которым вклад объекта "
        "не более 0,1 ПДК, в том числе в группах суммации.",
    ),
    "daily_only": (
        "annual",
        "Вещества, у которых есть только ПДК с.с., оцениваются и по среднесуточной концентрации. Их можно "
        "оценивать только по среднегодовой.",
    ),
    "strategy": (
        "practical",
        "При превышении выбросы можно снижать практичным способом: он не трогает малых вкладчиков и ничего "
        "не снижает до нуля.",
    ),
    "minor_groups": (
        "skipped",
        "Группу суммации можно не рассчитывать, если одно из её веществ даёт не более 0,1 ПДК.",
    ),
    "dominant_groups": (
        "skipped",
        "Группу суммации с диоксидом азота или сероводородом можно не рассчитывать, если одно вещество в ней "
        "преобладает.",
    ),
}
OPTIONAL_RULES = ("minor_groups", "dominant_groups")


def rule_items(site: Site, run: Run | None) -> Iterator[Item]:
    # A new site starts without the optional rules too, and is told of them only when they could help it.
    group_exceeds = run is not None and any(one.group for one in run.summary.exceedances)
    offers_optional = site.minor_background == "counted" or group_exceeds
    for field, (value, text) in OFFERS.items():
        if getattr(site, field) != value and (offers_optional or field not in OPTIONAL_RULES):
            yield Item("notice", f"offer_{field}", text, f"{reverse('site-edit', args=[site.pk])}#id_{field}")
