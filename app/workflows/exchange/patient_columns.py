"""Which columns of a patient list hold what."""

import re
import unicodedata
from pathlib import Path

from app.errors import ClinicError
from app.workflows.sheet import Sheet, read_sheet
from messages import listed

# For each field, the best heading first.
# untranslated: the words that files use
_HEADINGS = {
    "name": "patient name, full name, name, patient's name, patient, 姓名, 患者姓名, nom, nombre",
    "given": "first name, given name, given names, forename, forenames, first, vorname, prénom, 名",
    "middle": "middle name, middle names, middle initial",
    "family": "last name, family name, surname, last, nachname, nom de famille, apellidos, 姓",
    "code": "patient id, patient number, patient no, patient code, mrn, medical record number, "
    "hospital number, hospital no, nhs number, nhs no, record number, id, id number, code, "
    "subject id, participant id, patientennummer, 病历号, 患者编号, 编号",
    "born": "date of birth, birth date, dob, born, birthday, birth, geburtsdatum, "
    "date de naissance, fecha de nacimiento, 出生日期, 生日",
    "sex": "sex, gender, geschlecht, sexe, sexo, 性别",
    "notes": "notes, note, comments, comment, remarks, bemerkungen, 备注",
}


def read_patient_sheet(path: Path) -> tuple[Sheet, dict[str, int]]:
    """The table, and the column of each field that it has."""
    headings = {field: text.split(", ") for field, text in _HEADINGS.items()}
    spellings = [
        name.replace(" ", gap)
        for each in headings.values()
        for name in each
        for gap in (" ", "_", "")
    ]
    sheet = read_sheet(path, spellings, of_text=True)
    keys = [_key(name) for name in sheet.names]
    columns = {
        field: found[0]
        for field, names in headings.items()
        if (found := [keys.index(key) for key in map(_key, names) if key in keys])
    }
    if "name" in columns and keys[columns["name"]] == "patient" and _is_named_twice(columns):
        columns.setdefault("code", columns.pop("name"))
    if "name" in columns and _is_named_twice(columns):
        # Beside "First name", a plain "Name" is the family's, and the other way round.
        whole = columns.pop("name")
        if keys[whole] not in ("name", "nom", "nombre"):
            columns = {k: v for k, v in columns.items() if k not in ("given", "middle", "family")}
            columns["name"] = whole
        elif not columns.keys() >= {"given", "family"}:
            columns["family" if "given" in columns else "given"] = whole
    if not columns.keys() & {"name", "family"}:
        raise ClinicError(
            "{name} has no column Name, or Last name. Its first row must name the columns; it "
            "holds: {names}.",
            path.name,
            listed(sheet.names, 8),
        )
    return sheet, columns


def plain(text: str) -> str:
    """Without case and accents."""
    letters = unicodedata.normalize("NFKD", text.casefold())
    return "".join(letter for letter in letters if not unicodedata.combining(letter))


def _is_named_twice(columns: dict[str, int]) -> bool:
    return bool(columns.keys() & {"given", "family"})


def _key(heading: str) -> str:
    """`D.O.B.`, `dob` and `DOB (dd/mm/yyyy)` alike."""
    return re.sub(r"[(\[].*|[\W_]", "", plain(heading))
