"""A rehearsal: every part of a run, briefly, on the rows that take the most memory."""

import copy
from dataclasses import replace

from .plan import gigabytes
from .run import Row, Run

STEPS = 3
VALIDATION_ROWS = 8


def shortened(run: Run) -> Run:
    flags = copy.copy(run.flags)
    flags.output, flags.max_steps, flags.save_steps = (
        flags.output / "trial.partial",
        STEPS,
        STEPS,
    )
    examples = run.examples
    rows_in_a_step = len(examples.train) * run.step_sequences / examples.sequences
    longest_first = sorted(examples.train, key=lambda row: -row["length"])
    examples = replace(
        examples,
        train=longest_first[: STEPS * (int(rows_in_a_step) + 1)],
        validation=examples.validation[:VALIDATION_ROWS],
    )
    return replace(run, flags=flags, examples=examples)


def report(run: Run, metrics: Row) -> str:
    """`run` is the whole one."""
    seconds = metrics["seconds_per_step"]
    minutes = seconds * run.steps / 60
    total = f"{minutes / 60:.1f} hours" if minutes > 90 else f"{minutes:.1f} minutes"
    peak = metrics["gpu_bytes"]
    memory = f", with {gigabytes(peak)} on the first GPU" if peak else ""
    return (
        f"The trial is over, and nothing of it is kept. A step of the longest rows took"
        f" {seconds:.1f} s{memory}. At that pace, {run.steps} steps take {total}."
    )
