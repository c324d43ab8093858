from django.urls import path

from apps.jobs import views

urlpatterns = [
    path("jobs/<int:job>/", views.job_page, name="job"),
    path("jobs/<int:job>/progress/", views.progress, name="job-progress"),
    path("jobs/<int:job>/cancel/", views.cancel, name="job-cancel"),
    path("jobs/<int:job>/retry/", views.retry, name="job-retry"),
    path("jobs/<int:job>/file/", views.file, name="job-file"),
]
