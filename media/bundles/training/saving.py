"""Turns what was trained into one whole checkpoint."""

import json
import shutil
from contextlib import suppress
from pathlib import Path
from typing import Any

import torch
from peft import PeftModel

from . import pictures
from .base import NOTE_FILE
from .run import Recipe, Run

NOTE_VERSION = 1


def gather(trainer: Any, run: Run) -> Path:
    """Writes the adapters, or all the weights. Every worker must take part."""
    folder: Path = run.flags.output / (
        "weights.partial" if run.flags.full else "adapter"
    )
    if run.flags.fsdp:
        trainer.accelerator.state.fsdp_plugin.set_state_dict_type("FULL_STATE_DICT")
    trainer.save_model(str(folder))
    trainer.accelerator.wait_for_everyone()
    return folder


def first_projection(model: Any) -> torch.Tensor:
    """Of the decoder, since a vision tower gets no adapters."""
    parts = (part for name, part in model.named_modules() if "visual" not in name)
    return next(n.weight for n in parts if isinstance(n, torch.nn.Linear)).detach()


def merge(gathered: Path, run: Run, recipe: Recipe) -> tuple[Any, float]:
    """The trained model, and the share of one projection's weights that changed.

    Adapters are merged in fp32: in bf16, small ones would round to nothing.
    """
    dtype = torch.bfloat16 if run.flags.save_bf16 else torch.float32
    model = recipe.load(run.flags.base, torch.float32)
    before = first_projection(model).to(dtype, copy=True)
    if run.flags.full:
        del model
        model = recipe.load(str(gathered), torch.float32)
        model.config.use_cache = True
    else:
        adapted = PeftModel.from_pretrained(model, gathered, torch_device="cpu")
        model = adapted.merge_and_unload()
    model.to(dtype)
    return model, float((first_projection(model) != before).float().mean())


def save(model: Any, tokenizer: Any, run: Run) -> None:
    """The folder appears whole or not at all."""
    folder, partial = (run.flags.output / name for name in ("model", "model.partial"))
    shutil.rmtree(partial, ignore_errors=True)
    model.save_pretrained(partial)
    tokenizer.save_pretrained(partial)
    if pictures.sees(model.config):
        # A base that was saved without its image settings has none to hand on.
        with suppress(OSError):
            pictures.settings_of(run.flags.base).save_pretrained(partial)
    if prompt := run.bundle.get("judge_prompt"):
        note = {"version": NOTE_VERSION, "judge_prompt": prompt}
        (partial / NOTE_FILE).write_text(json.dumps(note, indent=2))
    shutil.rmtree(folder, ignore_errors=True)
    partial.rename(folder)
