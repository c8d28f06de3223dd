"""What all commands share."""

import json
from enum import StrEnum
from typing import Annotated, Any

import typer
from typer.core import TyperGroup

AsJson = Annotated[bool, typer.Option("--json", help="Print one JSON object instead of text.")]


class Audience(StrEnum):
    """Who uses a command. It is the command's `rich_help_panel`, and its heading in the help."""

    CLINIC = "For clinicians"
    ADMIN = "For administrators"
    RECORDINGS = "For researchers, on recordings"
    MODELS = "For researchers, on models"


class ByAudience(TyperGroup):
    """Lists the commands under who uses them, each with the whole of its first sentence."""

    def format_commands(self, ctx: Any, formatter: Any) -> None:
        rows: dict[str, list[tuple[str, str]]] = {audience: [] for audience in Audience}
        for name, command in sorted(self.commands.items()):
            audience = getattr(command, "rich_help_panel", None) or "Others"
            rows.setdefault(audience, []).append((name, command.get_short_help_str(limit=1000)))
        for audience, its_rows in rows.items():
            with formatter.section(audience):
                formatter.write_dl(its_rows)


def print_json(content: object) -> None:
    print(json.dumps(content, indent=2, allow_nan=False))
