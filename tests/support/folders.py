"""Where the checkout and the frozen samples of the stored formats lie."""

from pathlib import Path

ROOT = Path(__file__).parents[2]
FORMATS = ROOT / "tests" / "formats"  # written by each version of a format; never regenerated
