from django.urls import path

from apps.volumes.papers import views

urlpatterns = [
    path("sites/<int:site>/papers/", views.papers_page, name="site-papers"),
    path("sites/<int:site>/papers/print/", views.print_paper, name="paper-print"),
]
