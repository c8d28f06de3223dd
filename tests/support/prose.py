"""Finds the strings that read like text for people, but that no catalogue will get."""

import ast
import re

from scripts.translations import ROOT, called, marks

_ENGLISH_ONLY = ("app/cli/",)  # scripts rely on the shell's words
_PROSE = re.compile(
    r"^\W*[A-Z][a-z]+\b(?![\w(+./])|\b[a-zA-Z]{2,} [a-z]{2,}|\0 [a-z]{3,}|[a-z]{2} \0"
)
_SQL = re.compile(
    r"\b(SELECT|INSERT|UPDATE|DELETE|PRAGMA|WHERE|AND|ATTACH|ORDER|CREATE|FROM|DROP)\b"
)
_KEYS = {"Esc", "Escape", "Space", "Return", "Enter", "Left", "Right", "Home", "End", "Del", "Up"}
_KEYS |= {"Down", "Delete", "Backspace"}
_NAMES = {"Kinecog", "Hz"}
# What these are given is for programs or programmers.
_TECHNICAL = {"ValueError", "TypeError", "RuntimeError", "AttributeError", "NotImplementedError"}
_TECHNICAL |= {
    "compile",
    "match",
    "fullmatch",
    "search",
    "sub",
    "filterwarnings",
    "TypeVar",
    "cast",
}
_TECHNICAL |= {"setStyleSheet", "QKeySequence", "startswith", "endswith"}
_TAKE_KEYS = {"button", "shortcut"}
_EXCUSE = "# untranslated:"


def skeleton(node):
    """Its words, with a NUL for each value."""
    if isinstance(node, ast.JoinedStr):
        return "".join(
            part.value if isinstance(part, ast.Constant) else "\0" for part in node.values
        )
    return node.value if isinstance(node, ast.Constant) and isinstance(node.value, str) else None


def unmarked_prose(path, tree):
    """A comment `# untranslated: why` excuses its statement, or, before the imports, its file."""
    lines = path.read_text(encoding="utf-8").split("\n")
    header = lines[: tree.body[1].lineno] if tree.body[1:] else lines
    if path.relative_to(ROOT).as_posix().startswith(_ENGLISH_ONLY) or _EXCUSE in "".join(header):
        return []

    def search(node, excused):
        if isinstance(node, ast.stmt):
            last = node.body[0].lineno - 1 if hasattr(node, "body") else node.end_lineno
            above = lines[node.lineno - 2].strip().startswith(_EXCUSE)
            excused = excused or above or _EXCUSE in "".join(lines[node.lineno - 1 : last])
        if (text := skeleton(node)) is not None:
            if _PROSE.search(text) and not (excused or _SQL.search(text) or text in _NAMES):
                yield node
            return
        skipped = [getattr(node, "annotation", None), getattr(node, "returns", None)]
        if _is_for_programmers(node):
            return
        if isinstance(node, ast.Call):
            if called(node) in _TECHNICAL:
                return
            marked = node.args[: marks().get(called(node), 0)]
            # An f-string is finished before it is looked up, so no catalogue can hold it.
            yield from (a for a in marked if isinstance(a, ast.JoinedStr))
            skipped += [a for a in marked if skeleton(a) is not None]
            if called(node) in _TAKE_KEYS:
                skipped += [a for a in node.args[1:] if skeleton(a) in _KEYS]
        for child in ast.iter_child_nodes(node):
            if not any(child is each for each in skipped):
                yield from search(child, excused)

    return list(search(tree, False))


def _is_for_programmers(node):
    if isinstance(node, ast.Expr):
        return skeleton(node.value) is not None
    if isinstance(node, ast.Subscript | ast.Assign):
        name = node.value if isinstance(node, ast.Subscript) else node.targets[0]
        return getattr(name, "id", "") in ("Literal", "__all__", "_HOMES")
    return isinstance(node, ast.Assert)
