from django.urls import path

from apps.review import external, panels, views  # noqa: F401  (importing the panels registers them)

urlpatterns = [
    path("sites/<int:site>/issues/", views.issue_list, name="site-issues"),
    path("issues/<int:issue>/", views.issue_page, name="issue"),
    path("issues/<int:issue>/file/", views.issue_file, name="issue-file"),
    path("issues/<int:issue>/comparison/", views.comparison, name="issue-comparison"),
    path("issues/<int:issue>/external/", external.external_page, name="issue-external"),
    path("issues/<int:issue>/outcome/", views.edit_outcome, name="issue-outcome"),
    path("outcomes/<int:outcome>/", views.outcome_page, name="outcome"),
]
