from datetime import date, datetime

import pytest
from hypothesis import given
from hypothesis import strategies as st
from openpyxl import Workbook

from app.clinic.records import Patient
from app.errors import REFUSALS, ClinicError
from app.workflows.exchange.dates import Order, readings_of
from app.workflows.exchange.patient_list import import_list, preview_list

BORN = date(1944, 3, 27)


@pytest.fixture
def preview(clinic, tmp_path):
    def read(text, order=None, encoding="utf-8"):
        (tmp_path / "list.csv").write_text(text, encoding=encoding)
        return preview_list(clinic, tmp_path / "list.csv", order)

    return read


def births(preview):
    return [row.patient.birth_date for row in preview.rows]


def statuses(preview):
    return [row.status for row in preview.rows]


@pytest.mark.parametrize(
    "text",
    [
        *("1944-03-27", "1944/3/27", "27.03.1944", "3/27/1944", "27/03/44", "19440327", "27031944"),
        *("27 March 1944", "March 27th, 1944", "27-Mar-44", "Monday, 27 Mar. 1944", "1944 Mar 27"),
        *("27. März 1944", "27 de marzo de 1944", "1944年3月27日", "１９４４－０３－２７"),
        *("1944-03-27 00:00:00", "1944-03-27T00:00:00Z", "3/27/1944 12:00 AM"),
    ],
)
def test_a_spelling_with_one_meaning(text):
    assert set(readings_of(text).values()) == {BORN}


@pytest.mark.parametrize("text", ["1944", "March 1944", "31/02/1944", "27 Jui 1944", "about 80"])
def test_what_is_no_date_has_no_reading(text):
    assert readings_of(text) == {}


@given(st.dates(date(1915, 1, 1), date(2000, 1, 1)), st.sampled_from("/.- "))
def test_the_date_that_was_meant_is_the_reading_under_its_order(day, gap):
    for order, fields in (("day-first", "dmY"), ("month-first", "mdy"), ("year-first", "ymd")):
        assert readings_of(day.strftime(gap.join(f"%{f}" for f in fields)))[Order(order)] == day


def test_an_ambiguous_date_is_asked_about_and_blocks_the_import(clinic, preview):
    text = "Name,DOB\nTest One,03/04/1941\nTest Two,05/05/1950\nTest Three,1944-03-27\n"
    asked = preview(text)
    assert statuses(asked) == ["unclear", "new", "new"]
    assert asked.question.answers == {
        "day-first": date(1941, 4, 3),
        "month-first": date(1941, 3, 4),
    }
    with pytest.raises(ClinicError, match="Which date is 03/04/1941, on line 2"):
        import_list(clinic, asked)
    assert clinic.all_patients() == []
    assert births(preview(text, Order.MONTH_FIRST)) == [date(1941, 3, 4), date(1950, 5, 5), BORN]
    assert preview(text, Order.YEAR_FIRST).question is not None


def test_other_dates_settle_the_order_unless_they_disagree(preview):
    text = "Name,DOB\nTest One,03/04/1941\nTest Two,27/03/1944\n"
    settled = preview(text)
    assert births(settled) == [date(1941, 4, 3), BORN]
    assert "03/04/1941 is read as 3 April 1941" in settled.remarks[0]
    mixed = preview(text + "Test Three,03/27/1944\n")
    assert (births(mixed), statuses(mixed)) == ([None, BORN, BORN], ["problem", "new", "new"])


def test_a_count_of_days_is_asked_about(preview):
    assert preview("Name,DOB\nTest One,16158\n").question.answers["excel"] == BORN


def test_duplicates_in_the_clinic_and_in_the_list(clinic, preview):
    clinic.save_patient(Patient("Test Müller", "A1", BORN))
    text = (
        "MRN;Name;Born\n"
        "a1;MULLER, Test;1944-03-27\n"
        "A1;Test Other;1950-01-01\n"
        "B2;Test Müller;27.3.1944\n"
        ";test  müller;1944-03-27\n"
        ";Test Müller;1930-01-01\n"
        "P0002;Test New;1940-01-01\n"
        "P0002;Test New;1940-01-01\n"
        "C3;Test Future;2099-01-01\n"
        "1,23457E+11;Test Rounded;1940-01-01\n"
        "9 patients;;\n"
    )
    found = preview(text)
    assert statuses(found) == [
        *("known", "problem", "similar", "known", "new", "new", "known"),
        *("problem", "problem", "problem"),
    ]
    assert import_list(clinic, found, also=[3, 4]) == 3  # line 3 cannot be forced
    assert {each.code for each in clinic.all_patients()} == {"A1", "B2", "P0002", "P0004"}
    assert import_list(clinic, preview(text)) == 0


def test_a_failure_halfway_adds_nobody(clinic, preview):
    found = preview("ID,Name\n1,Test One\n2,Test Two\n")
    clinic.save_patient(Patient("Test Meanwhile", "2"))
    with pytest.raises(ClinicError, match="already has the ID 2"):
        import_list(clinic, found)
    assert len(clinic.all_patients()) == 1


def test_a_workbook_with_a_title_and_names_in_two_columns(clinic, tmp_path):
    book = Workbook()
    for cells in (
        ["Ward 3"],
        [],
        ["Hospital No.", "Surname", "First name", "D.O.B.", "Gender", "Ward"],
        [1001, "O'Test", "Zoë", datetime(1941, 4, 3), "F", 3],
        ["007", "测试", "一", "27 Mar 1944", "x", 3],
    ):
        book.active.append(cells)
    book.save(tmp_path / "list.xlsx")
    found = preview_list(clinic, tmp_path / "list.xlsx")
    assert [row.patient for row in found.rows] == [
        Patient("Zoë O'Test", "1001", date(1941, 4, 3), "female"),
        Patient("测试一", "007", BORN),
    ]
    assert found.remarks == [
        "The sex is left empty where the list has “x”.",
        "Columns that are not imported: Ward.",
    ]


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_a_list_of_names_alone_keeps_every_name_whole(preview, encoding):
    names = ["José Muñoz Test", "Test Søren Å", "Françoise Test"]
    found = preview("\n".join(["Patient name", *names]), encoding=encoding)
    assert [(row.patient.name, row.status) for row in found.rows] == [(n, "new") for n in names]
    assert any("check the names" in text for text in found.remarks) == (encoding == "cp1252")


def test_a_list_without_names_says_what_it_has(preview):
    with pytest.raises(REFUSALS, match=r"no column Name.*Ward"):
        preview("ID,Ward\n1,3\n")
