from django.urls import path

from apps.agenda import views
from apps.agenda.forms import DeadlineMarkForm
from apps.agenda.models import CATEGORY_FIELDS, Deadline, DeadlineMark
from apps.web.resources import Resource

DEADLINES = Resource(
    Deadline,
    "deadlines",
    fieldsets=[
        ("", ["replaces", "name", "repeats"]),
        ("Когда", ["month", "day", "notice_days", "basis"]),
        ("Для каких объектов", list(CATEGORY_FIELDS.values())),
    ],
    intro="Срок действует на всех объектах предприятия. Чтобы отключить его, снимите все категории. "
    "Если удалить запись о встроенном сроке, он вернётся к исходному.",
    list_route="deadlines",
    tab="deadlines",
)
MARKS = Resource(
    DeadlineMark,
    "deadline-marks",
    fields=["deadline", "year", "quarter", "done_on", "not_required", "note"],
    form=DeadlineMarkForm,
    intro="Отметка снимает напоминание в календаре. На отчёты и плату она не влияет.",
    list_route="site-calendar",
    tab="reporting",
    base="reporting/base.html",
)

urlpatterns = [
    *DEADLINES.urls(),
    *MARKS.urls(),
    path("calendar/", views.whole_calendar, name="calendar"),
    path("sites/<int:site>/calendar/", views.site_calendar, name="site-calendar"),
    path("sites/<int:site>/calendar/pressing/", views.pressing_entries, name="site-pressing"),
    path("enterprises/<int:enterprise>/deadlines/", views.deadlines, name="deadlines"),
]
