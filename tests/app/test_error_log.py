import errno
import sys
from pathlib import Path

import pytest

from app import error_log
from app.cli import main
from app.error_log import explain, log_path
from app.errors import ClinicError


def caught(patient_name="Ada Quill"):
    try:
        try:
            Path(f"/nowhere/{patient_name}.csv").read_bytes()
        except OSError as cause:
            cause.add_note(patient_name)
            raise KeyError(patient_name) from cause
    except KeyError as error:
        return error


def test_the_log_says_where_and_what_kind_but_holds_no_name_or_path():
    message = explain(caught())
    log = log_path().read_text()
    assert "Something went wrong (KeyError)" in message and str(log_path()) in message
    assert "\nKeyError\n" in log and "after FileNotFoundError ENOENT" in log and " caught\n" in log
    assert "Quill" not in log + message and "/" not in log and "\\" not in log


def test_a_refusal_is_shown_as_it_is_and_not_logged():
    assert explain(ClinicError("Ada has no visit.")) == "Ada has no visit."
    assert not log_path().exists()


def test_the_log_stays_small(monkeypatch):
    for _ in range(50):
        explain(caught())
    assert log_path().read_text().count("\nKeyError") <= 2  # the minute may have changed
    monkeypatch.setattr(error_log, "MAX_LOG_BYTES", 10)
    explain(ZeroDivisionError())
    assert "KeyError" not in log_path().read_text()
    assert "KeyError" in log_path().with_suffix(".old.log").read_text()


def test_the_message_survives_a_log_that_cannot_be_written(home):
    home.write_text("a file in the folder's place")
    assert explain(caught()) == "Something went wrong (KeyError). What was already saved is safe."
    assert explain(OSError(errno.ENOSPC, "")).startswith("The disk is full.")


def test_the_shell_ends_with_one_message(monkeypatch):
    def fail(*_, **__):
        raise caught()

    monkeypatch.setattr("app.cli.command_line", fail)
    monkeypatch.setattr(sys, "argv", ["kinecog"])
    with pytest.raises(SystemExit, match=r"^kinecog: Something went wrong \(KeyError\)"):
        main()
    assert "app.cli:" in log_path().read_text()
