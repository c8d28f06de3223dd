import copy
import json
import pickle
from datetime import date

import pytest

from assessment.errors import InputError, NotMeasurable
from messages import Translation, joined, long_date, msg, msg_in, plural, recalled, sentence

GERMAN = Translation(
    "de",
    {
        (None, "Stick"): ("Stock",),
        (None, "{aid} for {time_s:.1f} s."): ("{time_s:.1f} s mit {aid}.",),
        (None, "{count} step"): ("ein Schritt", "{count} Schritte"),
        (None, "no feet"): ("keine Füße",),
        ("side", "Left"): ("Links",),
        ("separator", ", "): (" / ",),
    },
)
SENTENCE = msg("{aid} for {time_s:.1f} s.", msg("Stick"), 2.04)


def test_a_message_is_english_until_it_is_translated():
    assert SENTENCE == "Stick for 2.0 s." == json.loads(json.dumps(SENTENCE))
    assert GERMAN(SENTENCE) == "2.0 s mit Stock."
    assert GERMAN(msg("No entry for {name}", "{this}")) == "No entry for {this}"


def test_what_a_user_typed_is_never_translated():
    assert GERMAN("Stick") == "Stick"
    assert GERMAN(msg("{aid} for {time_s:.1f} s.", "Stick", 1)) == "1.0 s mit Stick."


def test_context_and_number_choose_the_words():
    assert (GERMAN(msg_in("side", "Left")), GERMAN(msg("Left"))) == ("Links", "Left")
    steps = [plural("{count} step", "{count} steps", count) for count in (1, 3)]
    assert steps == ["1 step", "3 steps"]
    assert [GERMAN(each) for each in steps] == ["ein Schritt", "3 Schritte"]


def test_messages_stay_translatable_when_they_are_put_together():
    whole = "† " + joined(", ", [sentence(msg("no feet")), None, msg("Stick").lower(), "Stick"])
    assert whole == "† No feet, stick, Stick"
    assert GERMAN(whole) == "† Keine Füße / Stock / Stick"


@pytest.mark.parametrize("carry", [copy.deepcopy, lambda text: pickle.loads(pickle.dumps(text))])
def test_a_message_survives_the_way_to_a_worker(carry):
    assert GERMAN(carry(SENTENCE)) == "2.0 s mit Stock."
    assert GERMAN(str(carry(InputError("no feet")))) == "keine Füße"


def test_an_error_carries_its_message_into_another():
    outer = InputError("{path}: {error}", "a.csv", NotMeasurable("no feet"))
    assert (str(outer), GERMAN(str(outer))) == ("a.csv: no feet", "a.csv: keine Füße")
    assert str(InputError("a {brace} as before")) == "a {brace} as before"


@pytest.mark.parametrize(
    ("code", "expected"),
    [("en", "7 March 2024"), ("zh", "2024年3月7日"), ("de", "7. März 2024"), ("?", "7 March 2024")],
)
def test_a_date_is_written_as_the_language_writes_it(code, expected):
    assert Translation(code)(long_date(date(2024, 3, 7))) == expected


def test_a_stored_sentence_finds_its_message_again():
    assert GERMAN(recalled("Stick for 2.0 s.")) == "2.0 s mit Stock."
    assert GERMAN(recalled("Worded in another way.")) == "Worded in another way."
