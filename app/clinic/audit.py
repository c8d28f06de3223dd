"""The audit log: who did what. Each entry's HMAC covers the one before, so an edit shows."""

import hmac
import json
from dataclasses import dataclass
from datetime import datetime

from app.clinic.roles import Act, Operator
from app.clinic.storage.database import Database
from messages import msg

_FIELDS = "number, at, operator, act, what, patient_id, visit_id"
_SEAL_DIGITS = 16


@dataclass(frozen=True)
class AuditEntry:
    number: int
    at: str  # ISO 8601, with the clinic's offset
    operator: str
    act: str
    what: str
    patient_id: str | None
    visit_id: str | None
    patient_code: str | None  # None once they are erased or merged

    @property
    def patient(self) -> str:
        gone = (
            msg("erased or merged ({patient_id})", self.patient_id[:8]) if self.patient_id else ""
        )
        return self.patient_code or gone


def append(
    store: Database,
    operator: Operator,
    act: Act,
    what: str,
    patient_id: str | None = None,
    visit_id: str | None = None,
) -> None:
    now, key = datetime.now().astimezone().isoformat(timespec="seconds"), _key(store)
    with store.transaction():
        # It hangs on the proven end, not on the last row, so a gap is never papered over.
        # untranslated: part of the chain
        count, before = _end(store, key) or (0, "no proven end")
        ((last,),) = store.run("SELECT coalesce(max(number), 0) FROM audit_log")
        number = max(count, last) + 1
        fields = (number, now, operator.name, act.name.lower(), what, patient_id, visit_id)
        mac = _mac(key, before, *fields)
        store.run("INSERT INTO audit_log VALUES (?, ?, ?, ?, ?, ?, ?, ?)", *fields, mac)
        _set_end(store, key, number, mac)


def bring_under_key(store: Database) -> None:
    """For the entries of a store that had no key until now. Call it within a transaction."""
    key, mac = _key(store), ""
    if _end(store, b"") is not None:
        for fields in store.run(f"SELECT {_FIELDS} FROM audit_log ORDER BY number"):
            mac = _mac(key, mac, *fields)
            store.run("UPDATE audit_log SET mac = ? WHERE number = ?", mac, fields[0])
            _set_end(store, key, fields[0], mac)


def entries(store: Database, patient_id: str | None = None, limit: int = -1) -> list[AuditEntry]:
    """The newest first."""
    rows = store.run(
        f"SELECT {_FIELDS}, code FROM audit_log LEFT JOIN patients ON id = patient_id "
        f"WHERE {'patient_id = ?' if patient_id else '? IS NULL'} ORDER BY number DESC LIMIT ?",
        patient_id,
        limit,
    )
    return [AuditEntry(*row) for row in rows]


def check(store: Database) -> list[str]:
    """Where the log is not as it was written."""
    key, problems = _key(store), []
    with store.transaction() as connection:
        count, before = 0, ""
        for *fields, mac in connection.execute(f"SELECT {_FIELDS}, mac FROM audit_log ORDER BY 1"):
            if fields[0] != count + 1:
                problems.append(
                    msg("Audit entries {first} to {last} are missing.", count + 1, fields[0] - 1)
                )
            elif mac != _mac(key, before, *fields):
                problems.append(
                    msg("Audit entry {number} was altered, or what came before it.", fields[0])
                )
            count, before = fields[0], mac
        if _end(store, key) != (count, before):
            problems.append(msg("The audit log was cut off or altered after entry {count}.", count))
    return problems


def seal(store: Database) -> str:
    """Stands for the whole log so far. Kept elsewhere, it shows even a rewriting with the key."""
    count, mac = _end(store, _key(store)) or (0, "")
    return f"{count}-{mac[:_SEAL_DIGITS]}"


def holds_seal(store: Database, earlier_seal: str) -> bool:
    query = f"SELECT 1 FROM audit_log WHERE number || '-' || substr(mac, 1, {_SEAL_DIGITS}) = ?"
    return bool(store.run(query, earlier_seal.strip().lower()))


def _end(store: Database, key: bytes) -> tuple[int, str] | None:
    """The last entry's number and mac; None if they are not proven."""
    for number, mac, proof in store.run("SELECT * FROM audit_end"):
        return (number, mac) if proof == _mac(key, number, mac) else None
    # Only a clinic that nobody has signed in to yet may have no log.
    used = store.run("SELECT 1 FROM audit_log UNION ALL SELECT 1 FROM operators LIMIT 1")
    return None if used else (0, "")


def _set_end(store: Database, key: bytes, number: int, mac: str) -> None:
    store.run("DELETE FROM audit_end")
    store.run("INSERT INTO audit_end VALUES (?, ?, ?)", number, mac, _mac(key, number, mac))


def _key(store: Database) -> bytes:
    # untranslated: part of the chain
    return store.key.derive("audit log") if store.key else b""


def _mac(key: bytes, *fields: object) -> str:
    return hmac.digest(key, json.dumps(fields, default=repr).encode(), "sha256").hex()
