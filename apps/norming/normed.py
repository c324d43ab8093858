"""Which substances the site's category proposes to norm (пп. 4–5 and 21–24 of order № 581)."""

from apps.norming.choices import Category, SubstanceFacts


def propose(category: Category, facts: SubstanceFacts) -> tuple[bool, str]:
    """Whether to norm the substance, and why, in Russian."""
    if category == "IV":
        return False, "для объекта IV категории нормативы не устанавливаются"
    if not facts.listed:
        return False, "не входит в перечень № 2909-р"
    if category == "II":
        return True, "входит в перечень № 2909-р"
    if facts.hazard_class in (1, 2):
        return True, "входит в перечень № 2909-р и относится к I или II классу опасности"
    return False, f"для объекта {category} категории нормируются только вещества I и II классов опасности"


def decide(category: Category, facts: SubstanceFacts, override: bool | None) -> tuple[bool, str]:
    proposed, reason = propose(category, facts)
    if override is None or override == proposed:
        return proposed, reason
    return override, "включено в нормируемые экологом" if override else "исключено из нормируемых экологом"
