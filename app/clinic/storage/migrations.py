"""The store's schema, as the steps that build it. A released step is never edited."""

from pathlib import Path
from typing import Any

from app.errors import ClinicError


def _read_steps() -> tuple[str, ...]:
    """Step N is all of the files schema/N-<topic>.sql."""
    steps: dict[int, str] = {}
    for path in sorted(Path(__file__).with_name("schema").glob("*.sql")):
        version = int(path.name.partition("-")[0])
        steps[version] = steps.get(version, "") + path.read_text(encoding="utf-8")
    return tuple(steps[version] for version in sorted(steps))


MIGRATIONS = _read_steps()


def version_of(connection: Any, migrations: tuple[str, ...] | None = None) -> int:
    """Refuses a newer store, before anything has touched it."""
    (version,) = connection.execute("PRAGMA user_version").fetchone()
    if version > len(migrations or MIGRATIONS):
        raise ClinicError("the clinic's data is from a newer Kinecog; update Kinecog to open it")
    return int(version)


def migrate(connection: Any, migrations: tuple[str, ...] = MIGRATIONS) -> None:
    """Brings a store up to date, wholly or not at all."""
    steps = "\n".join(migrations[version_of(connection, migrations) :])
    with connection:  # rolls back if a step fails
        connection.executescript(
            f"BEGIN IMMEDIATE; {steps} PRAGMA user_version = {len(migrations)};"
        )
