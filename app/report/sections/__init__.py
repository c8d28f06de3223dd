"""What a family of tasks adds to the report: `draw(pdf, analysis)` in a module of its name."""

from collections.abc import Callable

from app.report.document import Document
from assessment.analysis import Analysis
from assessment.registry import Registry

SECTIONS = Registry[Callable[[Document, Analysis], None]](__name__, "draw")
