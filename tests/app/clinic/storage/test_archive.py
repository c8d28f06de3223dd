import io
import stat
import struct
import tracemalloc
import zipfile

import pytest

from app.clinic.storage.archive import Archive
from app.errors import ClinicError


def zipped(*members, method=zipfile.ZIP_DEFLATED):
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w", method) as archive:
        for name, content in members:
            archive.writestr(name, content)
    return stream


def test_members_come_out_whole_and_replace_nothing(tmp_path):
    archive = Archive(zipped(("a.json", b"{}"), ("inner/", b""), ("inner/b-1.mcap", b"x" * 9000)))
    assert archive.names == ["a.json", "inner/b-1.mcap"]
    assert archive.read("a.json", 2) == b"{}"
    assert archive.extract("inner/b-1.mcap", tmp_path).read_bytes() == b"x" * 9000
    with pytest.raises(FileExistsError):
        archive.extract("inner/b-1.mcap", tmp_path)
    with pytest.raises(ClinicError, match="larger than the limit"):
        archive.read("inner/b-1.mcap", 8999)
    with pytest.raises(ClinicError, match="lacks"):
        archive.extract("../c", tmp_path)


@pytest.mark.parametrize(
    "name", ["../x", "a/../../x", "/x", "C:x", "..\\x", "a//x", "x:stream", "a/NUL.txt", "x.", "x "]
)
def test_a_name_that_could_leave_the_folder_is_refused(name):
    with pytest.raises(ClinicError, match="no plain file"):
        Archive(zipped(("fine", b""), (name, b"x")))


def test_links_twins_and_unbounded_methods_are_refused():
    link = zipfile.ZipInfo("link")
    link.external_attr = (stat.S_IFLNK | 0o777) << 16
    with pytest.raises(ClinicError, match="no plain file"):
        Archive(zipped((link, b"..")))
    with pytest.raises(ClinicError, match="same name"):
        Archive(zipped(("a", b"1"), ("A", b"2")))
    with pytest.raises(ClinicError, match="packed in a way"):
        Archive(zipped(("a", b"1"), method=zipfile.ZIP_BZIP2))


def test_a_bomb_is_not_unpacked_whether_it_states_its_size_or_lies():
    bomb = zipped(("a", bytes(90_000_000)))
    with pytest.raises(ClinicError, match="far more than its own size"):
        Archive(bomb)
    liar = bomb.getvalue().replace(struct.pack("<I", 90_000_000), struct.pack("<I", 100))
    tracemalloc.start()
    with pytest.raises(ClinicError, match="damaged"):
        Archive(io.BytesIO(liar)).read("a", 1000)
    peak_bytes = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak_bytes < 1_000_000
