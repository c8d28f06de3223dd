"""The choices that a training run makes before it sees any data."""

from dataclasses import dataclass
from typing import Literal

from messages import msg

MethodName = Literal["bagged", "paper"]

TITLES: dict[MethodName, str] = {
    "bagged": msg("b-WELM bagged over IRFFS-O selections"),
    "paper": msg("b-WELM after IRFFS-O, as published"),
}


@dataclass(frozen=True)
class Recipe:
    method: MethodName = "bagged"
    splits: int = 1000  # IRFFS-O's S
    trees: int = 10  # IRFFS-O's B
    repeats: int = 10
    permutations: int = 199
    max_features: int | None = None
    seed: int = 0

    @classmethod
    def of(cls, method: MethodName = "bagged", *, quick: bool = False, seed: int = 0) -> "Recipe":
        if quick:
            return cls(method, splits=150, repeats=2, permutations=24, seed=seed)
        return cls(method, trees=30 if method == "paper" else 10, seed=seed)
