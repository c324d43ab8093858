"""The REST API and its schema."""

from importlib.metadata import version

API_REQUESTS_A_MINUTE = 1200  # of one user, whatever the token
API_STRANGERS_A_MINUTE = 120  # from one address: wrong tokens, and reads of the schema

REST_FRAMEWORK = {
    "DEFAULT_AUTHENTICATION_CLASSES": ["apps.api.access.TokenAuthentication"],
    "DEFAULT_PERMISSION_CLASSES": ["apps.api.access.RegulatorsOnlyRead"],
    "DEFAULT_THROTTLE_CLASSES": ["apps.api.access.Throttle"],
    "DEFAULT_PARSER_CLASSES": ["apps.api.parsing.JsonParser"],
    "DEFAULT_RENDERER_CLASSES": ["rest_framework.renderers.JSONRenderer"],
    "DEFAULT_CONTENT_NEGOTIATION_CLASS": "apps.api.parsing.Negotiation",
    "DEFAULT_PAGINATION_CLASS": "apps.api.listing.Pages",
    "DEFAULT_SCHEMA_CLASS": "apps.api.schema.Schema",
    "DEFAULT_METADATA_CLASS": None,
    "EXCEPTION_HANDLER": "apps.api.errors.handle",
    "NUM_PROXIES": 0,  # the web server has already put the client's address in REMOTE_ADDR
    "COERCE_DECIMAL_TO_STRING": False,
}
SPECTACULAR_SETTINGS = {
    "TITLE": "Предел",
    "DESCRIPTION": "Инвентаризация выбросов, рассеивание, нормативы, тома и отчётность. "
    "Токен выдаётся на странице учётной записи и передаётся в заголовке `Authorization: Token …`.",
    "VERSION": version("predel"),
    "OAS_VERSION": "3.1.0",
    "SCHEMA_PATH_PREFIX": "/api/v1",
    "COMPONENT_SPLIT_REQUEST": True,
    "POSTPROCESSING_HOOKS": [],  # a choice stays in its field, with no named enumeration to keep stable
    "SERVE_INCLUDE_SCHEMA": False,
}
