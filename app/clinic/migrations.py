"""The store's schema, as the steps that build it. A released step is never edited."""

from typing import Any

from app.errors import ClinicError

MIGRATIONS = (
    """
    CREATE TABLE patients (
        id TEXT PRIMARY KEY,
        code TEXT NOT NULL UNIQUE COLLATE NOCASE,
        name TEXT NOT NULL,
        birth_date TEXT,
        sex TEXT,
        notes TEXT NOT NULL,
        search_key TEXT NOT NULL
    );
    CREATE INDEX patients_by_name ON patients (search_key);
    CREATE TABLE visits (
        id TEXT PRIMARY KEY,
        patient_id TEXT NOT NULL REFERENCES patients (id),
        started_at TEXT NOT NULL
    );
    CREATE INDEX visits_by_patient ON visits (patient_id);
    CREATE TABLE attempts (
        id TEXT PRIMARY KEY,
        visit_id TEXT NOT NULL REFERENCES visits (id),
        task TEXT NOT NULL,
        saved_at TEXT NOT NULL,
        skip_reason TEXT,
        precedence INTEGER NOT NULL
    );
    CREATE INDEX attempts_by_visit ON attempts (visit_id, precedence);
    """,
)


def migrate(connection: Any, migrations: tuple[str, ...] = MIGRATIONS) -> None:
    """Brings a store up to date, wholly or not at all. A newer store is left untouched."""
    (version,) = connection.execute("PRAGMA user_version").fetchone()
    if version > len(migrations):
        raise ClinicError("the clinic's data is from a newer Kinecog; update Kinecog to open it")
    if version == len(migrations):
        return
    steps = "\n".join(migrations[version:])
    with connection:  # rolls back if a step fails
        connection.executescript(
            f"BEGIN IMMEDIATE; {steps} PRAGMA user_version = {len(migrations)};"
        )
