"""pykinect2's COM declarations, loaded without the parts that fail on a current Python."""

# untranslated: its errors are for programmers

import ast
from functools import cache
from importlib.util import find_spec
from pathlib import Path
from types import ModuleType


@cache
def declarations() -> ModuleType:
    """The installed file is left as it is. Raises ImportError if it, or comtypes, is missing."""
    package = find_spec("pykinect2")
    if package is None or package.origin is None:
        raise ImportError("pykinect2 is not installed")
    path = Path(package.origin).with_name("PyKinectV2.py")
    module = ModuleType("pykinect2_declarations")
    exec(compile(sound_part(path.read_text(encoding="ascii")), path, "exec"), vars(module))
    return module


def sound_part(source: str) -> ast.Module:
    """Keeps the assertions on the size of each Kinect struct, which thus hold wherever we run."""
    kept = []
    for statement in ast.parse(source).body:
        if isinstance(statement, ast.ImportFrom) and statement.names[0].name == "_check_version":
            break  # wants the comtypes of 2015; what follows loads the DLL
        # An audio stream's struct, asserted at its 32-bit size.
        if not (isinstance(statement, ast.Assert) and "tagSTATSTG" in ast.unparse(statement)):
            kept.append(statement)
    return ast.Module(kept, type_ignores=[])
