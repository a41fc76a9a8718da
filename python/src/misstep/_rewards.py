from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from ._client import Client
from ._types import Sample

GOLD_COLUMNS = (
    "gold",
    "answer",
    "ground_truth",
    "expected_answer",
    "final_answer",
    "reference",
    "solution",
    "label",
)


@dataclass
class TrlReward:
    """A class and not a closure, so that it can be pickled."""

    gold_column: str | None
    unknown: float | None
    client: Client

    def __post_init__(self) -> None:
        # TRL names the logged column after this.
        self.__name__ = "misstep_reward"

    def __call__(
        self,
        prompts: Sequence[Any] | None = None,
        completions: Sequence[Any] = (),
        **columns: Any,
    ) -> list[float | None]:
        name = self.gold_column or next(
            (each for each in GOLD_COLUMNS if each in columns), None
        )
        if name not in columns:
            raise ValueError(
                f"The dataset has no column of gold answers named {self.gold_column or ', '.join(GOLD_COLUMNS)}. "
                "Name yours with make_trl_reward(gold_column=...)."
            )
        golds = list(columns[name])
        if len(golds) != len(completions):
            raise ValueError(
                f"There are {len(completions)} completions, but {len(golds)} values of {name!r}."
            )
        grades = self.client.grade_batch(
            {
                "problem": None if prompts is None else prompts[at],
                "response": completion,
                "gold": golds[at],
            }
            for at, completion in enumerate(completions)
        )
        verdicts = [grade["correct"] for grade in grades]
        if verdicts and columns.get("log_metric"):
            columns["log_metric"](
                "misstep/unknown", verdicts.count(None) / len(verdicts)
            )
        if columns.get("log_extra"):
            # With this column, Misstep can audit the run's completion files.
            columns["log_extra"](
                "gold", [None if gold is None else str(gold) for gold in golds]
            )
        return [
            self.unknown if correct is None else float(correct) for correct in verdicts
        ]


def make_trl_reward(
    gold_column: str | None = None,
    unknown: float | None = 0.0,
    client: Client | None = None,
) -> TrlReward:
    """A reward function for TRL: 1 for a correct answer, 0 for a wrong one, and `unknown` where it cannot be told."""
    return TrlReward(gold_column, unknown, client or Client())


trl_reward = make_trl_reward()


def compute_score(
    data_source: Any = None,
    solution_str: str = "",
    ground_truth: Any = None,
    extra_info: dict[str, Any] | None = None,
    unknown: float = 0.0,
    **_: Any,
) -> dict[str, Any]:
    """A reward function for verl. Set `unknown` through `reward_kwargs`. The other keys become columns of its dump."""
    if ground_truth is None:
        raise ValueError(
            f"A sample of {data_source!r} has no ground_truth, so there is nothing to grade against."
        )
    info = extra_info or {}
    sample: Sample = {
        "problem": info.get("question") or info.get("problem"),
        "response": solution_str,
        "gold": ground_truth,
    }
    (grade,) = Client().grade_batch([sample])
    correct = grade["correct"]
    return {
        "score": float(unknown if correct is None else correct),
        "acc": float(correct is True),
        "unknown": float(correct is None),
        "pred": grade["answer"] or "",
    }
