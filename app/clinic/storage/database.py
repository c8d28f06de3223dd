"""The clinic's database: opening it, statements and transactions, copies and checks."""

import json
import threading
from collections.abc import Iterator
from contextlib import ExitStack, closing, contextmanager
from pathlib import Path
from typing import Any

from sqlcipher3 import dbapi2 as sqlite

from app.clinic.storage import migrations
from app.clinic.storage.keys import ClinicKey
from app.clinic.storage.sharing import PATIENCE_S, alone, in_turn, in_use
from app.errors import ClinicError
from messages import msg

FILE_NAME = "clinic.db"
COPIES_BEFORE_UPGRADES = "before-upgrade-*.db"


class Database:
    """Safe to use from several threads and processes. With no key, it is not encrypted."""

    def __init__(self, folder: Path, key: ClinicKey | None) -> None:
        self.folder, self.key = folder, key
        self._lock = threading.RLock()
        try:
            folder.mkdir(mode=0o700, parents=True, exist_ok=True)
            with in_turn(folder), ExitStack() as held:
                _bring_up_to_date(folder, key)
                held.enter_context(in_use(folder))
                self._connection = held.enter_context(closing(connect(folder / FILE_NAME, key)))
                self._held = held.pop_all()
        except (OSError, sqlite.Error) as error:
            raise ClinicError(
                "the clinic's data in {folder} cannot be opened: {cause}", folder, error
            ) from error

    def close(self) -> None:
        with self._lock:
            self._held.close()

    def run(self, statement: str, *values: object) -> list[Any]:
        """One statement, committed. Only the modules of this package call it."""
        with self._using() as connection:
            return list(connection.execute(statement, values))

    @contextmanager
    def transaction(self) -> Iterator[Any]:
        """The connection, for statements that must all take effect, or none. It nests."""
        with self._using() as connection:
            nested = connection.in_transaction
            # untranslated: SQL
            connection.execute("SAVEPOINT part" if nested else "BEGIN IMMEDIATE")
            try:
                yield connection
                # untranslated: SQL
                connection.execute("RELEASE part" if nested else "COMMIT")
            except BaseException:
                if connection.in_transaction:  # a full disk has rolled it back already
                    # untranslated: SQL
                    connection.execute("ROLLBACK TO part" if nested else "ROLLBACK")
                if connection.in_transaction:
                    # untranslated: SQL
                    connection.execute("RELEASE part")
                raise

    def setting(self, name: str, default: Any = None) -> Any:
        rows = self.run("SELECT value FROM settings WHERE name = ?", name)
        return json.loads(rows[0][0]) if rows else default

    def set_setting(self, name: str, value: object) -> None:
        self.run("INSERT OR REPLACE INTO settings VALUES (?, ?)", name, json.dumps(value))

    def snapshot(self, path: Path) -> None:
        """A copy as of one moment, under the same key."""
        with self._using() as connection:
            _copy(connection, path, self.key)

    def rewrite(self) -> None:
        """Builds the file anew. Deleting zeroes a row, but not the copies that moving it left."""
        with self._using() as connection:
            connection.execute("PRAGMA temp_store = FILE")  # the copy has the same key
            try:
                connection.execute("VACUUM")
            finally:
                connection.execute("PRAGMA temp_store = MEMORY")

    def check(self) -> list[str]:
        """What is wrong with the file's pages, its structure or its references."""
        problems: list[str] = []
        try:
            if self.key:
                problems += (row[0] for row in self.run("PRAGMA cipher_integrity_check"))
            problems += (row[0] for row in self.run("PRAGMA integrity_check") if row[0] != "ok")
            problems += (
                msg("A row of {table} refers to a missing row of {parent}.", table, parent)
                for table, _, parent, _ in self.run("PRAGMA foreign_key_check")
            )
        except ClinicError as error:
            problems.append(str(error))
        return problems

    @contextmanager
    def _using(self) -> Iterator[Any]:
        try:
            with self._lock:
                yield self._connection
        except sqlite.Error as error:
            advice = (
                " " + msg("It is damaged: restore a backup.") if "malformed" in str(error) else ""
            )
            raise ClinicError(
                "The clinic's database failed: {cause}.{advice}", error, advice
            ) from error


def connect(path: Path, key: ClinicKey | None) -> Any:
    connection = sqlite.connect(
        path, timeout=PATIENCE_S, isolation_level=None, check_same_thread=False
    )
    if key is not None:
        connection.execute(f'PRAGMA key = "{_raw(key)}"')
        connection.execute("PRAGMA cipher_compatibility = 4")  # whatever a later default may be
        connection.execute("PRAGMA cipher_log_level = NONE")
    for setting in ("foreign_keys = ON", "secure_delete = ON", "temp_store = MEMORY"):
        connection.execute(f"PRAGMA {setting}")
    return connection


def refuse_unless_new_or_plain(folder: Path) -> None:
    """Before keys are made for a folder: they must be able to open what is in it."""
    path = folder / FILE_NAME
    try:
        if _is_plain(path):
            with closing(connect(path, None)) as connection:
                migrations.version_of(connection)
        elif path.exists() and path.stat().st_size:
            raise ClinicError(
                "{folder} holds a clinic, but its keys.json is missing. Restore a backup.", folder
            )
    except (OSError, sqlite.Error) as error:
        raise ClinicError(
            "the clinic's data in {folder} cannot be opened: {cause}", folder, error
        ) from error


def _bring_up_to_date(folder: Path, key: ClinicKey | None) -> None:
    path = folder / FILE_NAME
    if key is not None and _is_plain(path):
        with alone(folder):
            _encrypt(path, key)
    with closing(connect(path, key)) as connection:
        if (version := migrations.version_of(connection)) < len(migrations.MIGRATIONS):
            with alone(folder):
                if version:
                    copy = folder / COPIES_BEFORE_UPGRADES.replace("*", str(version))
                    _copy(connection, copy, key)
                migrations.migrate(connection, migrations.MIGRATIONS)


def _is_plain(path: Path) -> bool:
    # Not by reading its first bytes: closing any handle drops this process's locks on the file.
    if not path.exists() or not path.stat().st_size:
        return False
    try:
        with closing(connect(path, None)) as connection:
            connection.execute("PRAGMA user_version")
    except sqlite.DatabaseError as error:
        if "not a database" not in str(error):
            raise
        return False
    return True


def _encrypt(path: Path, key: ClinicKey) -> None:
    with _in_place_of(path) as unfinished, closing(connect(path, None)) as plain:
        version = migrations.version_of(plain)
        plain.execute("PRAGMA foreign_keys = OFF")  # tables are copied in any order
        plain.execute("ATTACH DATABASE ? AS sealed KEY ?", (str(unfinished), _raw(key)))
        plain.execute("SELECT sqlcipher_export('sealed')")
        plain.execute(f"PRAGMA sealed.user_version = {version}")


def _copy(connection: Any, path: Path, key: ClinicKey | None) -> None:
    with _in_place_of(path) as unfinished, closing(connect(unfinished, key)) as copy:
        connection.backup(copy)


@contextmanager
def _in_place_of(path: Path) -> Iterator[Path]:
    """Where to write a database that becomes `path` only once it is whole."""
    unfinished = path.with_name(f"{path.name}.partial")
    leftovers = (unfinished, path.with_name(f"{unfinished.name}-journal"))
    try:
        for leftover in leftovers:
            leftover.unlink(missing_ok=True)
        yield unfinished
        unfinished.replace(path)
    finally:
        for leftover in leftovers:
            leftover.unlink(missing_ok=True)


def _raw(key: ClinicKey) -> str:
    return f"x'{key.derive('store').hex()}'"
