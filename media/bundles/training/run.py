"""What a run is made of, and what a recipe must tell."""

import argparse
import math
import os
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

Row = dict[str, Any]


@dataclass
class Examples:
    """The rows as a recipe's trainer takes them. Each has a `length` in tokens."""

    train: list[Row]
    validation: list[Row]
    # How many sequences an epoch has, and the most tokens in one.
    sequences: int
    longest: int
    # For packed rows, which need a mask over all pairs of tokens.
    is_packed: bool = False
    # The sequences that are generated from each row; 0 where none is.
    rollouts: int = 0


@dataclass
class Gpu:
    name: str
    memory: float
    has_bf16: bool


@dataclass
class Run:
    flags: argparse.Namespace
    bundle: Row
    examples: Examples
    # The smallest one; None on the CPU.
    gpu: Gpu | None
    workers: int
    bf16: bool
    accumulate: int

    @property
    def step_sequences(self) -> int:
        return int(self.flags.batch_size * self.accumulate * self.workers)

    @property
    def steps(self) -> int:
        if self.flags.max_steps > 0:
            return int(self.flags.max_steps)
        per_epoch = self.examples.sequences / self.step_sequences
        # GRPO drops a last batch that is not full.
        rounded = math.floor if self.examples.rollouts else math.ceil
        return math.ceil(float(self.flags.epochs) * max(1, rounded(per_epoch)))


@dataclass
class Outcome:
    summary: str
    # False if training gave the weights no signal at all. Nothing is then saved.
    learnt: bool = True
    # Whether validation shows a gain; None without validation rows.
    better: bool | None = None


@dataclass
class Recipe:
    # Runs once, before any worker starts: (flags, bundle, train rows, validation rows).
    prepare: Callable[[argparse.Namespace, Row, list[Row], list[Row]], Examples]
    make_trainer: Callable[[Run], Any]
    # Loads the model in the given dtype, without adapters.
    load: Callable[[str, Any], Any]
    # From all that was logged, and the last validation figures.
    assess: Callable[[list[Row], Row], Outcome]


def is_leader() -> bool:
    """Under torchrun every worker runs the whole script, and only one should speak."""
    return os.environ.get("RANK", "0") == "0"


def say(message: str) -> None:
    if is_leader():
        print(message, flush=True)
