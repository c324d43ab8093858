from django.urls import path

from apps.exchange import views

urlpatterns = [
    path("sites/<int:site>/exchange/", views.exchange, name="site-exchange"),
    path("sites/<int:site>/exchange/template/", views.method_template, name="method-template"),
    path("sites/<int:site>/exchange/integral/", views.integral, name="integral-export"),
    path("uploads/<int:upload>/", views.upload_page, name="upload"),
    path("uploads/<int:upload>/file/", views.upload_file, name="upload-file"),
    path("uploads/<int:upload>/delete/", views.delete, name="upload-delete"),
]
