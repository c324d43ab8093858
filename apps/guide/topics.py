"""The guide's topics in reading order, and the pages that each of them explains."""

from fnmatch import fnmatchcase
from functools import cache

# A topic is a file in `pages/`. Its routes are names or patterns, and a name outranks any pattern.
PARTS = {
    "Начало": {
        "start": "setup enterprise-add enterprise-edit site site-add site-delete site-glance search "
        "site-pressing job job-* guide guide-topic",
        "together": "*-history change-restore",
        "access": "login login-code logout session join password-* account account-* second-factor-* "
        "sign-in-rule membership membership-* invitation invitation-*",
    },
    "Инвентаризация": {
        "sources": "source source-* workshop* cleaning* equipment equipment-* site-equipment site-emitters",
        "modes": "mode-matrix equipmentgroup plannedrate*",
        "methods": "equipment-choose equipment-add equipment-edit run-sheet",
        "materials": "material* substances substance-* ownsubstance* owngroup*",
        "import": "site-exchange method-template integral-export upload upload-* archive-*",
        "territory": "site-edit background* zone zone-* controlpoint controlpoint-*",
        "map": "site-map* run-map* underlay* site-system",
    },
    "Нормативы и том": {
        "results": "site-run run run-source site-results* run-results-* groupchoice*",
        "norms": "site-norms* run-norms* measure measure-* cutrule* nmumeasure* normedchoice* controlchoice*",
        "variants": "site-variants variant-*",
        "external": "site-external external* issue-external",
        "volume": "site-volume volume* citation* site-citations attachment* site-papers paper-print "
        "site-marks confirmation* directory-confirming",
        "issuing": "site-issues issue issue-* outcome",
    },
    "Отчётность": {
        "permits": "permit* measurement* site-control",
        "quarters": "site-reporting site-actuals period period-* activity",
        "fee": "site-fee* fee-rate* feerate* feecoefficient* site-declaration feepayment* feededuction*",
        "filings": "site-2tp measurereport* site-pek-* site-filing ambient* site-greenhouse "
        "period-greenhouse warmingpotential*",
        "enterprise": "home enterprise enterprise-reporting sites-* site-copy site-copies "
        "job-sites job-sites-repeat",
        "calendar": "calendar site-calendar deadline*",
    },
}
TOPICS = {topic: routes.split() for part in PARTS.values() for topic, routes in part.items()}


@cache
def topic_of(route: str) -> str | None:
    """Of several patterns that fit, the topic that stands first wins."""
    named = [topic for topic, routes in TOPICS.items() if route in routes]
    fitting = [topic for topic, routes in TOPICS.items() if any(fnmatchcase(route, one) for one in routes)]
    return next(iter(named + fitting), None)
