"""Scoring with a trained network, without torch."""

from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from models.errors import ModelError

Singles = NDArray[np.float32]

_ROWS_AT_ONCE = 256
_ERRORS_ONLY = 3  # ONNX Runtime's log level


class OnnxNetwork:
    """A network with one output. The first axis of it and of each input is the row."""

    def __init__(self, graph: bytes, threads: int = 1) -> None:
        self.graph = graph
        self._threads = threads

    def __call__(self, *inputs: ArrayLike) -> Singles:
        """Raises ModelError if the graph is damaged, or was made for other inputs."""
        arrays = [np.ascontiguousarray(each, dtype=np.float32) for each in inputs]
        try:
            names = [each.name for each in self._session.get_inputs()]
            parts = []
            for start in range(0, max(1, len(arrays[0])), _ROWS_AT_ONCE):
                rows = (array[start : start + _ROWS_AT_ONCE] for array in arrays)
                parts.append(self._session.run(None, dict(zip(names, rows, strict=True)))[0])
        except Exception as error:  # ONNX Runtime's errors share no narrower base
            raise ModelError("the model's network cannot be run: {cause}", error) from error
        return np.concatenate(parts)

    @cached_property
    def _session(self) -> Any:
        import onnxruntime  # type: ignore[import-untyped, unused-ignore]

        onnxruntime.disable_telemetry_events()
        options = onnxruntime.SessionOptions()
        options.intra_op_num_threads = self._threads
        options.log_severity_level = _ERRORS_ONLY
        return onnxruntime.InferenceSession(self.graph, options, ["CPUExecutionProvider"])
