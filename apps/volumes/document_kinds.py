from apps.volumes.models import DOCUMENTS
from apps.volumes.papers.checks import inventory_readiness, nmu_readiness
from apps.volumes.papers.inventory_report import build_inventory_report
from apps.volumes.papers.kinds import DocumentKind, register
from apps.volumes.papers.nmu_plan import build_nmu_plan

register(
    DocumentKind(
        "inventory",
        DOCUMENTS["inventory"],
        "Источники, их выбросы, измерения и режимы работы по приказу № 871. Его утверждает руководитель "
        "предприятия.",
        build_inventory_report,
        inventory_readiness,
    )
)
register(
    DocumentKind(
        "nmu",
        DOCUMENTS["nmu"],
        "Мероприятия и их эффективность. План направляют на согласование в орган власти субъекта РФ.",
        build_nmu_plan,
        nmu_readiness,
    )
)
