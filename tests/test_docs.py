"""The manual's links lead somewhere, and it names every command."""

import re
from pathlib import Path

import pytest

from tests.support.shell import kinecog

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/**/*.md"))]


def anchors(page):
    titles = re.findall(r"(?m)^#+ (.*)", page.read_text(encoding="utf-8"))
    return {re.sub(r"[^\w -]", "", title.lower()).replace(" ", "-") for title in titles}


@pytest.mark.parametrize("page", PAGES, ids=lambda page: str(page.relative_to(ROOT)))
def test_links_lead_somewhere(page):
    for link in re.findall(r"\]\((?!https?:)([^)]+)\)", page.read_text(encoding="utf-8")):
        path, _, anchor = link.partition("#")
        target = page.parent / path if path else page
        assert target.exists() and (not anchor or anchor in anchors(target)), link


def test_every_command_is_in_the_manual():
    commands = re.findall(r"(?m)^  ([a-z][\w-]*)  ", kinecog("--help").stdout)
    manual = (ROOT / "docs/command-line.md").read_text(encoding="utf-8")
    assert len(commands) > 20
    assert [name for name in commands if not re.search(f"`(kinecog )?{name}[ `]", manual)] == []
