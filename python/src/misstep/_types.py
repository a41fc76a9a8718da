from __future__ import annotations

import json
import math
from typing import Any, TypedDict


class MisstepError(RuntimeError):
    """Grading itself failed. It is raised, and never turned into a reward."""


class _Response(TypedDict):
    response: Any


class Sample(_Response, total=False):
    """`problem` and `response` are text or chat messages. `truncated` says whether the reply ran out of tokens."""

    problem: Any
    gold: Any
    truncated: bool | None


class _Verdict(TypedDict):
    answer: str | None
    correct: bool | None


class Grade(_Verdict, total=False):
    """`correct` is None where it cannot be told, and `reason` then says why."""

    reason: str


class Score(TypedDict):
    score: float | None
    reward: float
    first_error: int | None
    steps: list[dict[str, Any]]


def to_json(value: Any) -> bytes:
    """ASCII, so that half a surrogate pair from a decoder survives too."""
    return json.dumps(_plain(value), allow_nan=False).encode()


def _plain(value: Any) -> Any:
    if value is None or isinstance(value, (str, bool)):
        return value
    if isinstance(value, int):
        # JavaScript would round it.
        return value if abs(value) < 2**53 else str(value)
    if isinstance(value, float):
        return value if math.isfinite(value) else None
    if isinstance(value, dict):
        return {str(key): _plain(inner) for key, inner in value.items()}
    if isinstance(value, (list, tuple)):
        return [_plain(item) for item in value]
    # NumPy's and PyTorch's values have this.
    return _plain(value.tolist()) if hasattr(value, "tolist") else str(value)
