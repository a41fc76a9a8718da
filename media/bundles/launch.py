"""What every recipe shares: flags, data, checkpoints and saving."""

import argparse
import json
import sys
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import huggingface_hub.constants
import torch
from peft import LoraConfig
from transformers import Trainer

# isort: split
from datasets import Dataset

FOLDER = Path(__file__).resolve().parent
VERSION = 1

Row = dict[str, Any]


@dataclass
class Run:
    flags: argparse.Namespace
    bundle: Row
    train: list[Row]
    validation: list[Row]


def parser(learning_rate: float, max_length: int) -> argparse.ArgumentParser:
    flags = argparse.ArgumentParser(
        formatter_class=argparse.ArgumentDefaultsHelpFormatter
    )
    add = flags.add_argument
    add("--base", help="the checkpoint to start from, in place of bundle.json's")
    add("--output", type=Path, default=FOLDER / "output", help="for all results")
    add("--epochs", type=float, default=2, help="passes over the data")
    add("--max-steps", type=int, default=-1, help="overrides --epochs")
    add("--learning-rate", type=float, default=learning_rate, help="at its peak")
    add("--batch-size", type=int, default=2, help="for each device")
    add("--accumulate", type=int, default=4, help="batches in each step")
    add("--max-length", type=int, default=max_length, help="tokens in an example")
    add("--save-steps", type=int, default=200, help="between checkpoints")
    add("--cpu", action="store_true", help="use no GPU")
    add("--ray-workers", type=int, default=0, help="train on Ray, one GPU each")
    add("--ray-address", help="a running cluster's; else Ray starts on this machine")
    return flags


def has_bf16(run: Run) -> bool:
    has_gpu = not run.flags.cpu and torch.cuda.is_available()
    return has_gpu and torch.cuda.is_bf16_supported(including_emulation=False)


def dtype(run: Run) -> torch.dtype:
    return torch.bfloat16 if has_bf16(run) else torch.float32


def training_settings(run: Run) -> Row:
    flags = run.flags
    return {
        "output_dir": str(flags.output),
        "num_train_epochs": flags.epochs,
        "max_steps": flags.max_steps,
        "learning_rate": flags.learning_rate,
        "warmup_steps": 0.03,
        "per_device_train_batch_size": flags.batch_size,
        "per_device_eval_batch_size": flags.batch_size,
        "gradient_accumulation_steps": flags.accumulate,
        "gradient_checkpointing": not flags.cpu,
        "gradient_checkpointing_kwargs": {"use_reentrant": False},
        "ddp_find_unused_parameters": False,
        "bf16": has_bf16(run),
        "use_cpu": flags.cpu,
        "eval_strategy": "steps" if run.validation else "no",
        "eval_steps": flags.save_steps,
        "save_steps": flags.save_steps,
        "save_total_limit": 2,
        "logging_steps": min(10, flags.save_steps),
        "report_to": "tensorboard",
        "seed": run.bundle["seed"],
    }


def dataset(rows: list[Row]) -> Dataset | None:
    return Dataset.from_list(rows) if rows else None


def chat_lora(run: Run) -> LoraConfig | None:
    if run.flags.full:
        return None
    return LoraConfig(
        task_type="CAUSAL_LM", r=16, lora_alpha=32, target_modules="all-linear"
    )


def keep_what_fits(run: Run, tokenizer: Any, turns: Callable[[Row], list[Row]]) -> None:
    """Leaves out a long chat whole: cutting it would cut off its conclusion."""

    def fits(row: Row) -> bool:
        ids = tokenizer.apply_chat_template(turns(row), return_dict=True)["input_ids"]
        return bool(len(ids) <= run.flags.max_length)

    before = len(run.train) + len(run.validation)
    run.train = list(filter(fits, run.train))
    run.validation = list(filter(fits, run.validation))
    if not run.train:
        sys.exit("No training row fits within --max-length.")
    if lost := before - len(run.train) - len(run.validation):
        print(f"Left out {lost} rows that are longer than --max-length.")


def last_checkpoint(output: Path) -> str | None:
    """The state file is written last, so a checkpoint without it was interrupted."""
    whole = [state.parent for state in output.glob("checkpoint-*/trainer_state.json")]
    whole.sort(key=lambda folder: int(folder.name.rpartition("-")[2]))
    return str(whole[-1]) if whole else None


def fit(run: Run, make_trainer: Callable[[Run], Trainer]) -> None:
    huggingface_hub.constants.HF_HUB_DISABLE_TELEMETRY = True
    trainer: Any = make_trainer(run)
    checkpoint = last_checkpoint(run.flags.output)
    if checkpoint:
        print(f"Resuming from {checkpoint}. Delete {run.flags.output} to start anew.")
    trainer.train(resume_from_checkpoint=checkpoint)
    metrics = trainer.evaluate() if trainer.eval_dataset else {}
    if not trainer.is_world_process_zero():
        return
    model = trainer.accelerator.unwrap_model(trainer.model)
    if hasattr(model, "merge_and_unload"):
        model = model.merge_and_unload()
    folder = run.flags.output / "model"
    model.save_pretrained(folder)
    trainer.processing_class.save_pretrained(folder)
    metrics["workers"] = trainer.args.world_size
    (run.flags.output / "metrics.json").write_text(json.dumps(metrics, indent=2))
    print(f"Saved {folder}")


def read_rows(name: str) -> list[Row]:
    with open(FOLDER / "data" / name, encoding="utf-8") as lines:
        return [json.loads(line) for line in lines if line.strip()]


def main(
    flag_parser: argparse.ArgumentParser, make_trainer: Callable[[Run], Trainer]
) -> None:
    flags = flag_parser.parse_args()
    bundle = json.loads((FOLDER / "bundle.json").read_text(encoding="utf-8"))
    if bundle["version"] > VERSION:
        sys.exit("bundle.json is newer than this script. Create the bundle again.")
    base = flags.base or bundle["base"]
    flags.base = str(Path(base).resolve()) if Path(base).exists() else base
    flags.output = flags.output.resolve()
    run = Run(flags, bundle, read_rows("train.jsonl"), read_rows("validation.jsonl"))
    if flags.ray_workers:
        # Imported here, so that the workers do not need it.
        from cluster import run_on_ray

        run_on_ray(lambda: fit(run, make_trainer), flags, sys.modules[__name__])
    else:
        fit(run, make_trainer)
