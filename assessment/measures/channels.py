"""A signal that a model reads whole, where others read measures."""

from collections.abc import Sequence
from dataclasses import dataclass

from assessment.arrays import Floats
from assessment.errors import NotMeasurable


@dataclass(frozen=True, eq=False)
class Channels:
    names: tuple[str, ...]  # stored in model files: never change what one means
    stretches: tuple[Floats, ...]  # each (time, channels), evenly sampled and without holes

    def only(self, names: Sequence[str]) -> list[Floats]:
        """The stretches, with these channels in this order."""
        if lacking := [name for name in names if name not in self.names]:
            raise NotMeasurable(
                "The model was trained on other sensors: the recording has no {lacking}.",
                lacking[0],
            )
        columns = [self.names.index(name) for name in names]
        return [stretch[:, columns] for stretch in self.stretches]
