"""Compares the database's schema with this release's."""

from collections.abc import Iterable

from django.core.management import call_command
from django.db import connection
from django.db.migrations.executor import MigrationExecutor

from apps.common.errors import InputError

Migration = tuple[str, str]  # an app's label and a migration's name


def applied_migrations() -> list[Migration]:
    return sorted(MigrationExecutor(connection).loader.applied_migrations)


def require_known(migrations: Iterable[Migration]) -> None:
    loader = MigrationExecutor(connection).loader
    replaced = {key for migration in loader.disk_migrations.values() for key in migration.replaces}
    if unknown := sorted(set(migrations) - set(loader.disk_migrations) - replaced):
        cause = (
            f"данные записаны более новой версией программы (миграция {'.'.join(unknown[0])}): обновите её"
        )
        raise InputError(cause)


def require_data() -> None:
    if not applied_migrations():
        raise InputError(
            f"база {connection.settings_dict['NAME']} пуста: сначала запустите predel serve, "
            "а на сервере — predel migrate; "
            "для демонстрационных данных запустите predel demo и добавьте к этой команде --demo"
        )


def require_current() -> None:
    require_data()
    require_known(applied_migrations())
    executor = MigrationExecutor(connection)
    if executor.migration_plan(executor.loader.graph.leaf_nodes()):
        raise InputError("база данных осталась от прежней версии программы: выполните predel migrate")


def migrate() -> None:
    require_known(applied_migrations())
    call_command("migrate", interactive=False, verbosity=0)
