from __future__ import annotations

import asyncio
import os
import warnings
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import Any

from . import _child, _http
from ._types import Grade, MisstepError, Sample, Score

SAMPLES_IN_A_REQUEST = 256


@dataclass(frozen=True)
class Client:
    """Grades with the server at `url`, or without one in a child process. It can be pickled and shared by threads.

    `url` and `token` default to the environment's MISSTEP_URL and MISSTEP_SERVE_TOKEN.
    """

    url: str | None = None
    token: str | None = field(default=None, repr=False)
    timeout: float = 600

    def grade_batch(self, samples: Iterable[Sample]) -> list[Grade]:
        """Grades many samples at once, in order, which is much faster than one by one."""
        given = list(samples)
        results = (
            self._post("/v1/grade", given) if self._url else _child.call("grade", given)
        )
        for index, result in enumerate(results):
            if "error" in result:
                raise (ValueError if result.get("isBadInput") else MisstepError)(
                    f"Sample {index}: {result['error']}"
                )
            result.pop("reward", None)
        return results

    def score(self, samples: Iterable[Sample]) -> list[Score]:
        """Scores each step with the model of a server that was started with `misstep serve --model`."""
        if not self._url:
            raise ValueError(
                "Scoring needs a model: run `misstep serve --model M`, and give Client its url."
            )
        return self._post("/v1/score", list(samples))

    @property
    def _url(self) -> str | None:
        return self.url or os.environ.get("MISSTEP_URL")

    def _post(self, route: str, samples: list[Sample]) -> list[Any]:
        url = f"{str(self._url).rstrip('/')}{route}"
        token = self.token or os.environ.get("MISSTEP_SERVE_TOKEN")
        parts = (
            samples[at : at + SAMPLES_IN_A_REQUEST]
            for at in range(0, len(samples), SAMPLES_IN_A_REQUEST)
        )
        return [
            each
            for part in parts
            for each in _http.post(url, {"samples": part}, token, self.timeout)[
                "results"
            ]
        ]


def grade_batch(samples: Iterable[Sample]) -> list[Grade]:
    """Grades many samples at once, in order, which is much faster than one by one."""
    return Client().grade_batch(samples)


def grade(response: Any, gold: Any, problem: Any = None) -> Grade:
    """Finds the response's final answer, and compares it with the gold answer."""
    return grade_batch([{"response": response, "gold": gold, "problem": problem}])[0]


async def grade_async(response: Any, gold: Any, problem: Any = None) -> Grade:
    """The same as `grade`, without blocking the event loop."""
    return await asyncio.to_thread(grade, response, gold, problem)


def query(
    source: str | os.PathLike[str] | Iterable[dict[str, Any]],
    where: str | None = None,
    select: str | Sequence[str] | None = None,
    *,
    group_by: str | Sequence[str] | None = None,
    order_by: str | Sequence[str] | None = None,
    limit: int | None = None,
    **keys: str,
) -> list[dict[str, Any]]:
    """Does what `misstep query` does, on a file, a folder or rows, and gives flat rows for `pandas.DataFrame`.

    `keys` name fields where Misstep's choice is wrong, as in `answer_key="target"`.
    """
    unknown = set(keys) - {f"{role}_key" for role in _ROLES}
    if unknown:
        raise TypeError(
            f"query() has no option {min(unknown)!r}. It takes {', '.join(f'{r}_key' for r in _ROLES)}."
        )
    lists = {"select": select, "groupBy": group_by, "orderBy": order_by}
    options = {
        "where": where,
        "limit": limit,
        **{name: _names(value) for name, value in lists.items() if value is not None},
        **{name.replace("_key", "Key"): path for name, path in keys.items()},
    }
    request = {
        "source": os.path.abspath(source)
        if isinstance(source, (str, os.PathLike))
        else list(source),
        "options": {
            name: value for name, value in options.items() if value is not None
        },
    }
    result = _child.call("query", request)
    for notice in result["notices"]:
        warnings.warn(notice, stacklevel=2)
    return [_flat(line) for line in result["lines"]]


_ROLES = (
    "prompt",
    "response",
    "samples",
    "answer",
    "correct",
    "reward",
    "advantage",
    "rows",
)


def _names(value: str | Sequence[str]) -> list[str]:
    return (
        [name.strip() for name in value.split(",")]
        if isinstance(value, str)
        else list(value)
    )


def _flat(line: dict[str, Any]) -> dict[str, Any]:
    flat: dict[str, Any] = {}
    for name, value in line.items():
        flat.update(
            {f"{name}.{part}": each for part, each in value.items()}
            if isinstance(value, dict)
            else {name: value}
        )
    return flat
