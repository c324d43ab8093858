"""Who may come in, and what the browser is told to allow."""

import os
from datetime import timedelta
from urllib.parse import urlsplit

from csp.constants import NONE, SELF

from config import environment
from config.mail import mail_server
from config.tiles import tile_server

# The address that users type. With https, everything that depends on it is switched on.
PUBLIC_URL = environment.public_url()
_public = urlsplit(PUBLIC_URL)
ALLOWED_HOSTS = ["localhost", "127.0.0.1", "[::1]"]
if PUBLIC_URL:
    ALLOWED_HOSTS.append(_public.netloc.removesuffix(f":{_public.port}"))
CSRF_TRUSTED_ORIGINS = [f"{_public.scheme}://{_public.netloc}"] if PUBLIC_URL else []
SESSION_COOKIE_SECURE = CSRF_COOKIE_SECURE = SECURE_SSL_REDIRECT = _public.scheme == "https"
if SECURE_SSL_REDIRECT:
    SECURE_PROXY_SSL_HEADER = ("HTTP_X_FORWARDED_PROTO", "https")
    SECURE_REDIRECT_EXEMPT = ["^healthz$"]
    SECURE_HSTS_SECONDS = 365 * 24 * 3600
    SECURE_HSTS_INCLUDE_SUBDOMAINS = SECURE_HSTS_PRELOAD = True
    # With this prefix a browser takes the cookie from this host only, not from a sibling under its domain.
    SESSION_COOKIE_NAME, CSRF_COOKIE_NAME = "__Host-sessionid", "__Host-csrftoken"
# Predel speaks plain HTTP, so an https address means that a proxy stands in front of it.
PROXY_COUNT = environment.whole_number("PREDEL_PROXIES", 1 if SECURE_SSL_REDIRECT else 0, most=9)
SESSION_COOKIE_AGE = 12 * 3600
SESSION_IDLE_SECONDS = 60 * environment.whole_number("PREDEL_IDLE_MINUTES", 30, most=720)
OTP_TOTP_ISSUER = "Predel"
CSRF_COOKIE_HTTPONLY = True  # pages carry the token themselves

AUTH_USER_MODEL = "accounts.User"
LOGIN_URL = LOGOUT_REDIRECT_URL = "login"
LOGIN_REDIRECT_URL = "home"
CONTENT_SECURITY_POLICY = {
    "DIRECTIVES": {
        "default-src": [SELF],
        "img-src": [SELF, "data:"],
        "object-src": [NONE],
        "base-uri": [NONE],
        "form-action": [SELF],
        "frame-ancestors": [NONE],
    }
}
TILE_URL, TILE_ORIGIN = tile_server()  # the map's pages add the origin to their own img-src
TILE_CREDIT = os.environ.get("PREDEL_TILE_CREDIT", "")

AUTHENTICATION_BACKENDS = ["axes.backends.AxesStandaloneBackend", "django.contrib.auth.backends.ModelBackend"]
AUTH_PASSWORD_VALIDATORS = [
    {"NAME": f"django.contrib.auth.password_validation.{name}Validator", "OPTIONS": options}
    for name, options in {
        "MinimumLength": {"min_length": 12},
        "UserAttributeSimilarity": {},
        "CommonPassword": {},
        "NumericPassword": {},
    }.items()
]
PASSWORD_RESET_TIMEOUT = 4 * 3600

# By login and address together: a plant shares one address, and a stranger must not lock a user out.
AXES_LOCKOUT_PARAMETERS = [["username", "ip_address"]]
AXES_FAILURE_LIMIT = 5
AXES_COOLOFF_TIME = timedelta(minutes=15)
AXES_RESET_ON_SUCCESS = True
AXES_RESET_COOL_OFF_ON_FAILURE_DURING_LOCKOUT = False
AXES_ENABLE_RETRY_AFTER_HEADER = True
AXES_LOCKOUT_TEMPLATE = "people/locked.html"
AXES_ENABLE_ADMIN = False
# Axes stores a failed request's fields. `next` may hold an invitation's secret.
AXES_SENSITIVE_PARAMETERS = ["username", "new_password1", "new_password2", "next", "csrfmiddlewaretoken"]

globals().update(mail_server().django_settings())
EMAIL_TIMEOUT = 10
DEFAULT_FROM_EMAIL = os.environ.get("PREDEL_MAIL_FROM") or f"predel@{_public.hostname or 'localhost'}"
