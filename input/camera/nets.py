"""Running one model on one thread: on LiteRT, or on OpenCV's slower `dnn` where LiteRT has no wheel."""

from pathlib import Path
from typing import Any, Protocol

import cv2
import numpy as np
from numpy.typing import NDArray

Picture = NDArray[Any]  # (height, width, 3) bytes, blue first, as OpenCV has them


class Net(Protocol):
    def __call__(self, tensor: NDArray[np.float32], *outputs: str) -> list[NDArray[Any]]:
        """The named outputs, flat, for a `tensor` of shape (side, side, 3)."""


class _LiteRt:
    def __init__(self, interpreter: Any) -> None:
        interpreter.allocate_tensors()
        self._interpreter = interpreter
        self._input = interpreter.get_input_details()[0]["index"]
        self._outputs = {output["name"]: output["index"] for output in interpreter.get_output_details()}

    def __call__(self, tensor: NDArray[np.float32], *outputs: str) -> list[NDArray[Any]]:
        self._interpreter.set_tensor(self._input, tensor[None])
        self._interpreter.invoke()
        return [self._interpreter.get_tensor(self._outputs[name]).ravel() for name in outputs]


class _Dnn:
    def __init__(self, content: bytes) -> None:
        self._net = cv2.dnn.readNetFromTFLite(np.frombuffer(content, np.uint8))

    def __call__(self, tensor: NDArray[np.float32], *outputs: str) -> list[NDArray[Any]]:
        self._net.setInput(np.ascontiguousarray(tensor.transpose(2, 0, 1)[None]))
        names = list(self._net.getUnconnectedOutLayersNames())
        results = dict(zip(names, self._net.forward(names), strict=True))
        return [results[name].ravel() for name in outputs]


def litert() -> Any:
    """LiteRT's interpreter class, or None if it does not load here."""
    try:
        from ai_edge_litert.interpreter import Interpreter
    except (ImportError, OSError):
        return None
    return Interpreter


def load(path: Path) -> Net:
    """The model in a file."""
    cv2.setNumThreads(1)  # the other core is the game's
    content = path.read_bytes()  # neither library opens every path that Windows allows
    if interpreter := litert():
        return _LiteRt(interpreter(model_content=content, num_threads=1))
    return _Dnn(content)
