from django.urls import path

from apps.guide import views

urlpatterns = [
    path("guide/", views.contents, name="guide"),
    path("guide/<slug:topic>/", views.topic_page, name="guide-topic"),
]
