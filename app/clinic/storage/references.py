"""Following the schema's foreign keys, so that no table is forgotten, however late it is added."""

from dataclasses import dataclass

from app.clinic.storage.database import Database


@dataclass(frozen=True)
class _Reference:
    table: str
    column: str
    parent_column: str
    outlives_parent: bool


def delete_with_dependants(store: Database, table: str, where: str, *values: object) -> None:
    """`where` numbers its parameters, as in ?1."""
    for each in _references_to(store, table):
        if each.table != table and not each.outlives_parent:
            parents = f"SELECT {each.parent_column} FROM {table} WHERE {where}"
            delete_with_dependants(store, each.table, f"{each.column} IN ({parents})", *values)
    store.run(f"DELETE FROM {table} WHERE {where}", *values)


def repoint_patient(store: Database, old_id: str, new_id: str) -> None:
    """Where a patient can have only one such row and both have, the old one's stays behind."""
    for each in _references_to(store, "patients"):
        statement = f"UPDATE OR IGNORE {each.table} SET {each.column} = ? WHERE {each.column} = ?"
        store.run(statement, new_id, old_id)


def repoint_visit(store: Database, visit_id: str, patient_id: str) -> None:
    """Also in the tables that name the patient beside the visit, or beside one of its attempts."""
    store.run("UPDATE visits SET patient_id = ? WHERE id = ?", patient_id, visit_id)
    parts = {"visits": "?2", "attempts": "SELECT id FROM attempts WHERE visit_id = ?2"}
    for named in _references_to(store, "patients"):
        for parent, ids in parts.items():
            for link in _references_to(store, parent):
                if link.table == named.table:
                    store.run(
                        f"UPDATE {named.table} SET {named.column} = ?1 "
                        f"WHERE {link.column} IN ({ids})",
                        *(patient_id, visit_id),
                    )


def _references_to(store: Database, parent: str) -> list[_Reference]:
    rows = store.run(
        'SELECT tables.name, "from", coalesce("to", '
        "(SELECT name FROM pragma_table_info(?1) WHERE pk)), on_delete = 'SET NULL' "
        "FROM sqlite_master AS tables, pragma_foreign_key_list(tables.name) "
        "WHERE tables.type = 'table' AND \"table\" = ?1",
        parent,
    )
    return [_Reference(*row) for row in rows]
