import io
import zipfile

import openpyxl
import pytest

from assessment.errors import InputError
from assessment.tables.text import read_lines


def workbook(**cells):
    book, stream = openpyxl.Workbook(), io.BytesIO()
    for place, value in cells.items():
        book.active[place] = value
    book.save(stream)
    return stream.getvalue()


def test_cells_keep_their_place_and_their_letters():
    assert read_lines(workbook(B1="Zoë 王", A2=3.0, B2=0.5)) == ["\tZoë 王", "3\t0.5", ""]
    assert read_lines(workbook()) == [""]


@pytest.mark.parametrize("cells", [{"A1": 1, "ZZ900000": 2}, {"XFD1048576": 2}])
def test_a_tiny_file_that_spans_millions_of_cells_is_refused(cells):
    with pytest.raises(InputError, match="too large"):
        read_lines(workbook(**cells))


def test_another_archive_is_refused():
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w") as archive:
        archive.writestr("a.txt", "1,2")
    with pytest.raises(InputError, match="an archive or a damaged workbook"):
        read_lines(stream.getvalue())
