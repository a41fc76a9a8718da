"""What each worker does."""

import json
import math
import os
import shutil
import time
from dataclasses import asdict
from typing import Any

import huggingface_hub.constants
import torch
from transformers import TrainerCallback

from . import saving
from .resume import last_checkpoint
from .run import Outcome, Recipe, Row, Run

METRICS_FILE = "metrics.json"


def turn_off_telemetry() -> None:
    huggingface_hub.constants.HF_HUB_DISABLE_TELEMETRY = True
    os.environ["VLLM_NO_USAGE_STATS"] = "1"


def has_diverged(logged: Row) -> bool:
    return not all(math.isfinite(logged.get(name, 0)) for name in ("loss", "grad_norm"))


class Watch(TrainerCallback):
    """Times the steps, and ends a run whose loss is no longer a number."""

    def __init__(self) -> None:
        self.began = 0.0
        self.seconds: list[float] = []

    def on_train_begin(self, args: Any, state: Any, *_: Any, **__: Any) -> None:
        # A checkpoint would bring back the --save-steps of its own run.
        state.compute_steps(args, state.max_steps)

    def on_step_begin(self, *_: Any, **__: Any) -> None:
        self.began = time.monotonic()

    def on_step_end(self, *_: Any, **__: Any) -> None:
        self.seconds.append(time.monotonic() - self.began)

    def on_log(self, _: Any, state: Any, control: Any, **__: Any) -> None:
        if has_diverged(state.log_history[-1]):
            control.should_training_stop = True
            control.should_save = control.should_evaluate = False


def work(run: Run, recipe: Recipe) -> None:
    turn_off_telemetry()
    trainer, watch = recipe.make_trainer(run), Watch()
    trainer.add_callback(watch)
    checkpoint = last_checkpoint(run.flags.output)
    validates = bool(run.examples.validation)
    # The figures before training. A checkpoint's log has them already.
    trainer.args.eval_on_start = validates and not checkpoint
    trainer.train(resume_from_checkpoint=checkpoint and str(checkpoint))

    log, step = trainer.state.log_history, trainer.state.global_step
    figures: Row = {}
    if diverged := next(filter(has_diverged, log), None):
        advice = "Start anew with a lower --learning-rate, or with --precision fp32."
        outcome = Outcome(
            f"The loss ran away by step {diverged['step']}. {advice}", False
        )
    else:
        known = [row for row in log if "eval_loss" in row and row["step"] == step]
        figures = known[-1] if known else trainer.evaluate() if validates else {}
        if figures:
            figures = {**figures, "validation_rows": len(run.examples.validation)}
        outcome = recipe.assess(log, figures)
    gathered = saving.gather(trainer, run) if outcome.learnt else None
    if not trainer.is_world_process_zero():
        return

    changed = 0.0
    if gathered:
        model, changed = saving.merge(gathered, run, recipe)
        if changed:
            saving.save(model, trainer.processing_class, run)
        else:
            advice = ", or leave out --save-bf16" if run.flags.save_bf16 else ""
            outcome = Outcome(
                f"No weight changed. Raise --learning-rate{advice}.", False
            )
        if run.flags.full:
            shutil.rmtree(gathered)
    metrics = {
        **figures,
        **asdict(outcome),
        "steps": step,
        "workers": trainer.args.world_size,
        "sharded": trainer.is_fsdp_enabled,
        "weights_changed": changed,
        "seconds_per_step": min(watch.seconds, default=None),
        "gpu_bytes": torch.cuda.max_memory_reserved(),
    }
    (run.flags.output / METRICS_FILE).write_text(json.dumps(metrics, indent=2))
