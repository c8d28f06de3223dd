import pytest

from assessment.registry import Registry


@pytest.fixture
def plugins(tmp_path, monkeypatch, request):
    name = f"plugins_{request.node.name}"
    files = {
        "__init__.py": "",
        "one.py": "THING = 1",
        "helper.py": "",
        "two/__init__.py": "THING = 2",
        "two/inner.py": "THING = 22",
        "lacking/__init__.py": "",
        "lacking/needy.py": "import no_such_library",
    }
    for file, text in files.items():
        (path := tmp_path / name / file).parent.mkdir(exist_ok=True)
        path.write_text(text)
    monkeypatch.syspath_prepend(tmp_path)
    return name


def test_a_thing_is_found_by_lying_in_its_package(plugins):
    assert Registry(plugins, "THING").all() == {"one": 1, "two": 2}
    assert Registry(plugins, "inner.THING").all() == {"two": 22}


def test_a_name_from_a_file_reaches_nothing_else(plugins):
    for name in ("three", "two.inner", "..", ""):
        assert Registry(plugins, "THING").get(name) is None


def test_a_missing_library_is_not_taken_for_a_missing_thing(plugins):
    with pytest.raises(ModuleNotFoundError, match="no_such_library"):
        Registry(plugins, "needy.THING").all()
