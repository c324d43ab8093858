from apps.review.services import start_issue
from tests.jobs.helpers import finish


def issue_site(user, site, note=""):
    return site.issues.get(pk=finish(start_issue(user, site, note)).result["issue"])
