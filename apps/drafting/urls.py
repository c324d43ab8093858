from django.urls import path

from apps.drafting import views

urlpatterns = [
    path("sites/<int:site>/variants/", views.variant_list, name="site-variants"),
    path("sites/<int:site>/variant/", views.comparison_page, name="variant-comparison"),
    path("sites/<int:site>/variant/run/", views.run, name="variant-run"),
    path("sites/<int:site>/variant/apply/", views.applying_page, name="variant-apply"),
    path("sites/<int:site>/variant/discard/", views.discard, name="variant-discard"),
]
