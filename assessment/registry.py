"""The one way to register a thing: put its module in its kind's package, and name it there.

Task families, importers, sensors, commands and training targets are all found like this, so adding
one edits no list. A module is imported only when it is asked for.
"""

from dataclasses import dataclass
from functools import cache
from importlib import import_module
from importlib.util import find_spec
from pkgutil import iter_modules
from typing import Any, Generic, TypeVar

Thing = TypeVar("Thing")


@dataclass(frozen=True)
class Registry(Generic[Thing]):
    """The things of one kind, each under the name of its module or folder in `package`.

    `member` is what such a module calls its thing: "IMPORTER", or "family.FAMILY" where it is a
    folder and the thing stands in its family.py. Whatever lacks the member is only a helper.
    """

    package: str
    member: str

    def get(self, name: str) -> Thing | None:
        """None if there is no such thing. The name may come from a user's file."""
        if name not in self._names():
            return None
        module, _, attribute = f"{self.package}.{name}.{self.member}".rpartition(".")
        try:
            found = find_spec(module)
        except ModuleNotFoundError as error:
            if error.name != module:  # a library is missing, which must not pass unseen
                raise
            return None
        return getattr(import_module(module), attribute, None) if found else None

    def all(self) -> dict[str, Thing]:
        return {name: thing for name in self._names() if (thing := self.get(name)) is not None}

    def _names(self) -> list[str]:
        return _modules_in(*import_module(self.package).__path__)


def named(package: str, path: str) -> Any:
    """What a definition names as "module.attribute" within a package."""
    module, _, attribute = f"{package}.{path}".rpartition(".")
    return getattr(import_module(module), attribute)


@cache
def _modules_in(*folders: str) -> list[str]:
    """Listed once, since a sensor's profile is looked up for every frame."""
    return [module.name for module in iter_modules(folders)]
