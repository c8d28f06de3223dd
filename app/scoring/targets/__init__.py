"""What a clinic can train models for. Every module here lists its own in `TARGETS`."""

from functools import cache
from importlib import import_module
from pkgutil import iter_modules

from app.scoring.target import Target


@cache
def built_in_targets() -> tuple[Target, ...]:
    modules = (import_module(f"{__name__}.{module.name}") for module in iter_modules(__path__))
    targets = [target for module in modules for target in module.TARGETS]
    return tuple(sorted(targets, key=lambda target: target.order))
