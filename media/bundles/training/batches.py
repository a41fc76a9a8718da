"""How many sequences make a step."""

import argparse
import math
import sys

from .run import Examples

# A small set gets smaller steps, so that an epoch still has about this many.
STEPS_IN_AN_EPOCH = 25
# Without vLLM a GPU writes all its replies at once, and holds the cache of each.
REPLIES_AT_ONCE = 16


def accumulation(flags: argparse.Namespace, examples: Examples, workers: int) -> int:
    """The batches in a step. A step holds all of a prompt's rollouts, or none."""
    group, at_once = max(1, examples.rollouts), flags.batch_size * workers
    unit = math.lcm(group, at_once) // at_once
    rows = examples.sequences // group
    if flags.accumulate and flags.accumulate % unit:
        sys.exit(
            f"A step of {flags.accumulate * at_once} replies cannot be cut into groups"
            f" of {group}. Make --accumulate a multiple of {unit}, or give --step-rows."
        )
    wanted = flags.step_rows or min(flags.defaults.step_rows, rows // STEPS_IN_AN_EPOCH)
    batches = flags.accumulate or unit * max(1, round(wanted * group / at_once / unit))
    if examples.rollouts and batches * at_once > examples.sequences:
        sys.exit(
            f"A step takes {batches * at_once // group} prompts, but there are only"
            f" {rows}. Lower --step-rows, --batch-size or the number of workers."
        )
    return int(batches)


def batches_generated_at_once(
    flags: argparse.Namespace, accumulate: int, workers: int
) -> int:
    """A divisor of `accumulate`, so that every reply comes from the present weights."""
    if flags.vllm:
        return accumulate
    whole_groups = [
        batches
        for batches in range(1, accumulate + 1)
        if accumulate % batches == 0
        and batches * flags.batch_size * workers % flags.rollouts == 0
    ]
    fitting = [n for n in whole_groups if n * flags.batch_size <= REPLIES_AT_ONCE]
    return max(fitting, default=whole_groups[0])
