"""From numbers to scores: estimators, validation, model files and their cards. Knows no Kinect."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from models.elm.bwelm import BWELMClassifier, BWELMClassifierCV
    from models.elm.celm import BaggedCELMClassifier, CELMClassifier
    from models.errors import ModelError
    from models.loading import load_model
    from models.selection.irffs import IRFFS, IRFFSO
    from models.tabular.risk_model import RiskModel

__all__ = [
    "IRFFS",
    "IRFFSO",
    "BWELMClassifier",
    "BWELMClassifierCV",
    "BaggedCELMClassifier",
    "CELMClassifier",
    "ModelError",
    "RiskModel",
    "load_model",
]

_HOMES = {
    "IRFFS": "selection.irffs",
    "IRFFSO": "selection.irffs",
    "BWELMClassifier": "elm.bwelm",
    "BWELMClassifierCV": "elm.bwelm",
    "BaggedCELMClassifier": "elm.celm",
    "CELMClassifier": "elm.celm",
    "ModelError": "errors",
    "RiskModel": "tabular.risk_model",
    "load_model": "loading",
}


def __getattr__(name: str) -> Any:
    """Imports on first use: scoring must not wait for scikit-learn."""
    if name in _HOMES:
        return getattr(import_module(f"{__name__}.{_HOMES[name]}"), name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
