"""The LSTM and the separable-convolution net: trained in torch, stored and scored as ONNX."""

from typing import Any, Literal, Self

import numpy as np

from models.arrays import Flags, Floats, Integers
from models.deep import WITHOUT_TORCH, can_train_networks
from models.deep.runtime import OnnxNetwork
from models.errors import ModelError
from models.files.model_file import Weights
from models.progress import OnProgress
from models.wrists.series_classifier import Series, SeriesClassifier

_PAPER_EPOCHS_AND_RATE = {"lstm": (25, 8e-4), "sepconv": (45, 3e-4)}
_BATCH_SIZE = 32


class SeriesNetwork(SeriesClassifier):
    """For series of one length. `epochs` is the paper's unless given."""

    network_: Any  # torch's until it is exported

    def __init__(
        self,
        architecture: Literal["lstm", "sepconv"] = "sepconv",
        epochs: int | None = None,
        random_state: int = 0,
    ) -> None:
        self.architecture = architecture
        self.epochs = epochs
        self.random_state = random_state

    def decision_function(self, X: Series) -> Floats:
        windows = np.array(X, dtype=np.float32)
        if isinstance(self.network_, OnnxNetwork):
            return self.network_(windows).astype(np.float64)
        import torch  # exporting takes seconds, so a fold's network is scored as it is

        with torch.no_grad():
            return np.asarray(self.network_(torch.from_numpy(windows)).numpy(), dtype=np.float64)

    def weights(self) -> Weights:
        if not isinstance(self.network_, OnnxNetwork):
            from models.deep.export import to_onnx

            self.network_ = to_onnx(self.network_, [self.examples_])
        return Weights(self.architecture, graphs={"network": self.network_.graph})

    def restore(self, weights: Weights) -> Self:
        self.network_ = OnnxNetwork(weights.graphs["network"])
        return self

    def _fit(self, series: Series, positive: Flags, on_progress: OnProgress) -> None:
        if not can_train_networks():
            raise ModelError(WITHOUT_TORCH)
        import torch

        from models.deep.loop import TrainingSchedule, fit
        from models.wrists.architectures import Lstm, SepConv

        windows = np.array(series, dtype=np.float32)
        build = {"lstm": Lstm, "sepconv": SepConv}[self.architecture]
        epochs, learning_rate = _PAPER_EPOCHS_AND_RATE[self.architecture]

        def read_batch(rows: Integers, _: np.random.Generator) -> tuple[Any, Flags]:
            return windows[rows], positive[rows]

        balance = torch.tensor(float((~positive).sum() / positive.sum()))
        self.examples_ = windows[:: max(1, len(windows) // 8)]
        self.network_ = fit(
            lambda: build(windows.shape[2]),
            len(windows),
            read_batch,
            torch.nn.BCEWithLogitsLoss(pos_weight=balance),
            TrainingSchedule(
                self.epochs or epochs, _BATCH_SIZE, learning_rate, seed=self.random_state
            ),
            on_progress=on_progress,
        )
