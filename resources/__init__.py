"""Data, not logic: task definitions, measures, reference values, shipped models and icons."""

import tomllib
from pathlib import Path
from typing import Any

__all__: list[str] = []


def resource_path(name: str) -> Path:
    return Path(__file__).parent / name


def resource_names(folder: str, suffix: str) -> list[str]:
    return sorted(path.name for path in resource_path(folder).glob(f"*{suffix}"))


def read_toml(name: str) -> dict[str, Any]:
    return tomllib.loads(resource_path(name).read_text(encoding="utf-8"))
