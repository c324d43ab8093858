"""The reporting year that a page or an API call takes when none is named."""

from django.utils import timezone


def usual_year(years: list[int]) -> int:
    """The last one with actual data, which in January is still the one being reported."""
    today = timezone.localdate().year
    return max((year for year in years if year <= today), default=min(years, default=today))
