"""What the recipes for chat models share."""

import sys
from typing import Any

import torch
from peft import LoraConfig
from transformers import AutoModelForCausalLM, AutoTokenizer

from . import settings
from .run import Row, Run, say


def load(base: str, dtype: torch.dtype) -> Any:
    return AutoModelForCausalLM.from_pretrained(base, dtype=dtype)


def tokenizer_of(base: str, **options: Any) -> Any:
    tokenizer: Any = AutoTokenizer.from_pretrained(base, **options)
    if not tokenizer.chat_template:
        sys.exit(f"{base} has no chat template. Give a chat model as --base.")
    return tokenizer


def lora(run: Run) -> LoraConfig | None:
    if run.flags.full:
        return None
    return settings.lora(task_type="CAUSAL_LM", target_modules="all-linear")


def fitting(parts: list[list[Row]], max_length: int) -> list[list[Row]]:
    """Leaves out a long chat whole: cutting it would cut off its conclusion."""
    lengths = [row["length"] for rows in parts for row in rows]
    kept = [[row for row in rows if row["length"] <= max_length] for rows in parts]
    remedy = f"--max-length {max(lengths)} would hold them all."
    if not kept[0]:
        sys.exit(f"No training row fits within {max_length} tokens. {remedy}")
    if lost := sum(length > max_length for length in lengths):
        say(f"Left out {lost} of {len(lengths)} rows as too long. {remedy}")
    return kept
