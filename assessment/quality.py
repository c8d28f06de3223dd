"""How far a recording can be trusted, in words that a clinician can act on."""

from dataclasses import dataclass
from enum import StrEnum


class Verdict(StrEnum):
    GOOD = "good"
    DOUBTFUL = "doubtful"
    UNUSABLE = "unusable"


_WORST_FIRST = (Verdict.UNUSABLE, Verdict.DOUBTFUL, Verdict.GOOD)


@dataclass(frozen=True)
class Finding:
    """One remark on a recording, and the best verdict that it leaves possible."""

    verdict: Verdict
    text: str
    timing_warning: str | None = None  # for every measure that rests on the clock


@dataclass(frozen=True)
class Quality:
    verdict: Verdict
    reasons: tuple[str, ...]  # the gravest first


def judge(findings: list[Finding]) -> Quality:
    ordered = sorted(findings, key=lambda finding: _WORST_FIRST.index(finding.verdict))
    verdict = ordered[0].verdict if ordered else Verdict.GOOD
    return Quality(verdict, tuple(finding.text for finding in ordered))
