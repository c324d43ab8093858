"""How fast dust settles. The inventory and the plan of measures both take the rule from here."""


def dust_settling(cleaning_percent: float) -> float:
    """The coefficient F of МРР-2017, appendix 2. Cleaning takes out the coarse dust, which settles first."""
    if cleaning_percent >= 90:
        return 2
    if cleaning_percent >= 75:
        return 2.5
    return 3
