"""The flags that every recipe has."""

import argparse
import os
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

FOLDER = Path(__file__).resolve().parent.parent


@dataclass
class Defaults:
    lora_rate: float
    # None for a recipe that has no --full.
    full_rate: float | None
    max_length: int
    step_rows: int
    batch_size: int = 1
    epochs: float = 2
    schedule: str = "cosine"
    save_steps: int = 200


def positive(kind: Callable[[str], float]) -> Callable[[str], float]:
    def number(text: str) -> float:
        if not kind(text) > 0:
            raise argparse.ArgumentTypeError(f"{text} is not above 0")
        return kind(text)

    return number


def parser(defaults: Defaults) -> argparse.ArgumentParser:
    flags = argparse.ArgumentParser()
    flags.set_defaults(defaults=defaults, full=False, vllm=False)
    whole, real = positive(int), positive(float)
    usually = " (default: %(default)s)"

    add = flags.add_argument_group("What to train").add_argument
    add("--base", help="the checkpoint to start from, in place of bundle.json's")
    add("--output", type=Path, default=FOLDER / "output", help="for all results")
    if defaults.full_rate:
        add("--full", action="store_true", help="all weights, not LoRA")
        add("--new-prompt", action="store_true", help="give a judge another prompt")
    add(
        "--max-length",
        type=whole,
        default=defaults.max_length,
        help="tokens in a row" + usually,
    )

    add = flags.add_argument_group("The schedule").add_argument
    add("--epochs", type=real, default=defaults.epochs, help="passes" + usually)
    add("--max-steps", type=int, default=-1, help="overrides --epochs")
    full_rate = f", or {defaults.full_rate} with --full" if defaults.full_rate else ""
    add(
        "--learning-rate",
        type=real,
        help=f"at its peak (default: {defaults.lora_rate}{full_rate})",
    )
    add(
        "--schedule",
        choices=["cosine", "linear", "constant"],
        default=defaults.schedule,
        help="of the rate, after 3%% of warm-up" + usually,
    )
    add(
        "--step-rows",
        type=whole,
        help=f"rows in a step, over all workers (default: {defaults.step_rows},"
        " or fewer for a small set)",
    )
    add(
        "--batch-size",
        type=whole,
        default=defaults.batch_size,
        help="sequences on a GPU at once" + usually,
    )
    add("--accumulate", type=whole, help="batches in a step, in place of --step-rows")
    add(
        "--save-steps",
        type=whole,
        default=defaults.save_steps,
        help="between checkpoints and validations" + usually,
    )

    add = flags.add_argument_group("The machines").add_argument
    add("--plan", action="store_true", help="print the steps and the memory, and stop")
    add("--trial", action="store_true", help="time three steps on the longest rows")
    add("--cpu", action="store_true", help="use no GPU")
    add(
        "--precision",
        choices=["auto", "bf16", "fp32"],
        default="auto",
        help="of the arithmetic; what is trained is kept in fp32 either way",
    )
    add("--save-bf16", action="store_true", help="half the size; loses small changes")
    add("--ray-workers", type=int, default=0, help="train on Ray, one GPU each")
    add("--ray-address", help="a running cluster's; else Ray starts on this machine")
    add("--fsdp", action="store_true", help="spread the model over the workers")
    return flags


def workers_of(flags: argparse.Namespace) -> int:
    """torchrun tells its workers how many they are."""
    return int(flags.ray_workers or os.environ.get("WORLD_SIZE", "1"))


def parse(flag_parser: argparse.ArgumentParser) -> argparse.Namespace:
    flags = flag_parser.parse_args()
    mistakes = {
        "--ray-address needs --ray-workers, the number of GPUs to take there": (
            flags.ray_address and not flags.ray_workers
        ),
        "--ray-workers cannot be below 0": flags.ray_workers < 0,
        "give --ray-workers or use torchrun, not both": (
            flags.ray_workers and int(os.environ.get("WORLD_SIZE", "1")) > 1
        ),
        "--fsdp needs two workers or more: add --ray-workers": (
            flags.fsdp and workers_of(flags) < 2
        ),
        "give --step-rows or --accumulate, not both": (
            flags.step_rows and flags.accumulate
        ),
    }
    for message, is_made in mistakes.items():
        if is_made:
            flag_parser.error(message)
    defaults: Defaults = flags.defaults
    flags.learning_rate = flags.learning_rate or (
        defaults.full_rate if flags.full else defaults.lora_rate
    )
    flags.output = flags.output.resolve()
    return flags
