from django.urls import path

from apps.exchange.archive import views

urlpatterns = [
    path("sites/<int:site>/archive/", views.site_archive, name="archive-export"),
    path("issues/<int:issue>/archive/", views.issue_archive, name="issue-archive"),
    path("enterprises/<int:enterprise>/archive/", views.upload, name="archive-import"),
]
