from django.contrib.auth.views import LogoutView
from django.urls import path

from apps.people.views import account, codes, enterprises, entry, members

urlpatterns = [
    path("", enterprises.home, name="home"),
    path("login/", entry.Login.as_view(), name="login"),
    path("login/code/", codes.give_code, name="login-code"),
    path("logout/", LogoutView.as_view(), name="logout"),
    path("setup/<slug:secret>/", entry.first_start, name="setup"),
    path("join/<slug:secret>/", entry.join, name="join"),
    path("password/", entry.forgotten, name="password-forgotten"),
    path("password/<slug:secret>/", entry.reset, name="password-reset"),
    path("account/", account.account, name="account"),
    path("account/profile/", account.profile, name="account-profile"),
    path("account/password/", account.password, name="account-password"),
    path("account/tokens/add/", account.add_token, name="account-token-add"),
    path("account/tokens/revoke/", account.revoke_token, name="account-token-revoke"),
    path("account/second-factor/add/", codes.add, name="second-factor-add"),
    path("account/second-factor/codes/", codes.recovery_codes, name="second-factor-codes"),
    path("account/second-factor/remove/", codes.remove, name="second-factor-remove"),
    path("enterprises/add/", enterprises.add, name="enterprise-add"),
    path("enterprises/<int:enterprise>/", enterprises.front_page, name="enterprise"),
    path("enterprises/<int:enterprise>/edit/", enterprises.edit, name="enterprise-edit"),
    path("enterprises/<int:enterprise>/members/", members.member_list, name="membership-list"),
    path("enterprises/<int:enterprise>/invitations/add/", members.invite, name="invitation-add"),
    path("enterprises/<int:enterprise>/sign-in/", members.sign_in_rule, name="sign-in-rule"),
    path(
        "members/<int:membership>/second-factor/",
        members.reset_second_factor,
        name="membership-second-factor",
    ),
    path("members/<int:membership>/", members.member, name="membership"),
    path("members/<int:membership>/reset-link/", members.reset_link, name="membership-reset-link"),
    path("invitations/<int:invitation>/", members.withdraw, name="invitation"),
]
