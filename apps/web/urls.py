from django.urls import path

from apps.web import history, sending
from apps.web.gate import owned_models

urlpatterns = [
    path("session/", sending.session, name="session"),
    path("changes/<int:change>/restore/", history.restore, name="change-restore"),
    *(
        path(f"history/{name}/<int:{name}>/", history.history, name=f"{name}-history")
        for name, model in owned_models().items()
        if model.writers
    ),
]
