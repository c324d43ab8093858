from django.contrib.auth import views as auth
from django.urls import path

from apps.people import views

urlpatterns = [
    path("", views.home, name="home"),
    path("account/", views.home, name="account"),
    path(
        "login/",
        auth.LoginView.as_view(template_name="people/login.html", form_class=views.LoginForm),
        name="login",
    ),
    path("logout/", auth.LogoutView.as_view(), name="logout"),
    path("enterprises/<int:enterprise>/", views.enterprise, name="enterprise"),
]
