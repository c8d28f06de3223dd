"""Networks. Training needs torch, from the extra `deep`; scoring needs only ONNX Runtime."""

from importlib.util import find_spec

from messages import msg

WITHOUT_TORCH = msg(
    "Training a network needs PyTorch, which is not installed: pip install 'kinecog[deep]'."
)


def can_train_networks() -> bool:
    return all(find_spec(package) for package in ("torch", "onnx", "onnxscript"))
