"""The applications, the pages and the files."""

from pathlib import Path

from bootstrap_wrapper import get_bootstrap_dir

from config import environment

BASE_DIR = Path(__file__).resolve().parents[2]
DATA_DIR = environment.data_dir()
SECRET_KEY = environment.secret_key(DATA_DIR)
DEBUG = False

INSTALLED_APPS = [
    "django.contrib.auth",
    "django.contrib.contenttypes",
    "django.contrib.sessions",
    "django.contrib.messages",
    "django.contrib.staticfiles",
    "django.forms",
    "axes",
    "django_filters",
    "django_htmx",
    "django_otp",
    "django_otp.plugins.otp_static",
    "django_otp.plugins.otp_totp",
    "drf_spectacular",
    "drf_spectacular_sidecar",
    "rest_framework",
    "apps.accounts",
    "apps.web",
    "apps.people",
    "apps.jobs",
    "apps.reference",
    "apps.inventory",
    "apps.runs",
    "apps.maps",
    "apps.external",
    "apps.volumes",
    "apps.reporting",
    "apps.review",
    "apps.filings",
    "apps.agenda",
    "apps.exchange",
    "apps.drafting",
    "apps.fleet",
    "apps.guide",
    "apps.api",
    "apps.operations",
]
MIDDLEWARE = [
    "apps.operations.proxies.ClientAddressMiddleware",
    "django.middleware.security.SecurityMiddleware",
    "whitenoise.middleware.WhiteNoiseMiddleware",
    "csp.middleware.CSPMiddleware",
    "django.contrib.sessions.middleware.SessionMiddleware",
    "django.middleware.common.CommonMiddleware",
    "django.middleware.csrf.CsrfViewMiddleware",
    "django.contrib.auth.middleware.AuthenticationMiddleware",
    "django.contrib.messages.middleware.MessageMiddleware",
    "apps.people.sessions.IdleTimeoutMiddleware",
    "django.contrib.auth.middleware.LoginRequiredMiddleware",
    "apps.people.sessions.SecondFactorMiddleware",
    "apps.web.busy.BusyDatabaseMiddleware",
    "django.middleware.clickjacking.XFrameOptionsMiddleware",
    "apps.web.sending.OneTimeKeyMiddleware",
    "apps.web.gate.GateMiddleware",
    "apps.drafting.middleware.VariantMiddleware",
    "axes.middleware.AxesMiddleware",
]
ROOT_URLCONF = "config.urls"
WSGI_APPLICATION = "config.wsgi.application"
TEMPLATES = [
    {
        "BACKEND": "django.template.backends.django.DjangoTemplates",
        "DIRS": [BASE_DIR / "templates"],
        "APP_DIRS": True,
        "OPTIONS": {
            "context_processors": [
                "django.template.context_processors.request",
                "django.contrib.auth.context_processors.auth",
                "django.contrib.messages.context_processors.messages",
                "apps.web.gate.place",
            ],
            "builtins": [
                "apps.web.once_tag",
                "apps.web.templatetags.predel",
                "django.templatetags.static",
            ],
        },
    }
]
FORM_RENDERER = "django.forms.renderers.TemplatesSetting"

LANGUAGE_CODE = "ru"
TIME_ZONE = environment.time_zone()

STATIC_URL = "/static/"
STATICFILES_DIRS = [BASE_DIR / "static", ("bootstrap", get_bootstrap_dir())]
WHITENOISE_USE_FINDERS = True  # served from where they are installed, with no collectstatic step
MEDIA_ROOT = DATA_DIR / "files"  # it has no URL: files leave only through views behind the gate
DATA_UPLOAD_MAX_NUMBER_FIELDS = 20_000  # a quarter's table of a large site is one form
DATA_UPLOAD_MAX_MEMORY_SIZE = 20 * 2**20
