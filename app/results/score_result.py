"""The place of one score in a visit's results."""

from dataclasses import dataclass

from models.files.score import Score


@dataclass(frozen=True, eq=False)
class ScoreResult:
    """The place of one score: the score, or what it still needs."""

    label: str
    score: Score | None
    needs: str | None  # for any score, or else for a fuller model's
    warnings: tuple[str, ...] = ()
    simulated: bool = False
