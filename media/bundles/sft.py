"""Fine-tunes a chat model, with packed sequences and loss on the response alone."""

import argparse
from typing import Any

from trl.data_utils import pack_dataset
from trl.trainer.sft_config import SFTConfig
from trl.trainer.sft_trainer import SFTTrainer

# isort: split
from training import chat, launch, settings
from training.flags import Defaults, parser
from training.run import Examples, Outcome, Recipe, Row, Run

DEFAULTS = Defaults(lora_rate=1e-4, full_rate=5e-6, max_length=8192, step_rows=32)


def reply_text(row: Row, asked: str, tokenizer: Any) -> str:
    """What the model is to write after `asked`, up to and with the end of its turn."""
    reply: str = row["completion"][-1]["content"].strip()
    turns = row["prompt"] + row["completion"]
    whole: str = tokenizer.apply_chat_template(turns, tokenize=False)
    if whole.startswith(asked) and reply in whole[len(asked) :]:
        return whole[len(asked) :]
    # R1's templates drop the thinking from a finished turn, and open it in a new one.
    if asked.rstrip().endswith("<think>"):
        reply = reply.removeprefix("<think>").lstrip()
        reply = reply if "</think>" in reply else f"\n</think>\n\n{reply}"
    return f"{reply}{tokenizer.eos_token}"


def encode(row: Row, tokenizer: Any) -> Row:
    asked = tokenizer.apply_chat_template(
        row["prompt"], tokenize=False, add_generation_prompt=True
    )
    texts = [asked, asked + reply_text(row, asked, tokenizer)]
    prompt, ids = tokenizer(texts, add_special_tokens=False)["input_ids"]
    mask = [0] * len(prompt) + [1] * (len(ids) - len(prompt))
    return {"input_ids": ids, "completion_mask": mask, "length": len(ids)}


def prepare(flags: argparse.Namespace, _bundle: Row, *parts: list[Row]) -> Examples:
    tokenizer = chat.tokenizer_of(flags.base)
    encoded = [[encode(row, tokenizer) for row in rows] for rows in parts]
    train, validation = chat.fitting(encoded, flags.max_length)
    packed = len(pack_dataset(settings.dataset(train), flags.max_length))
    longest = min(flags.max_length, sum(row["length"] for row in train))
    return Examples(train, validation, packed, longest, is_packed=True)


def make_trainer(run: Run) -> SFTTrainer:
    return SFTTrainer(
        model=chat.load(run.flags.base, settings.dtype(run)),
        args=settings.arguments(
            run,
            SFTConfig,
            max_length=run.flags.max_length,
            packing=True,
            completion_only_loss=True,
        ),
        train_dataset=settings.dataset(run.examples.train),
        eval_dataset=settings.dataset(run.examples.validation),
        processing_class=chat.tokenizer_of(run.flags.base),
        peft_config=chat.lora(run),
    )


def assess(log: list[Row], figures: Row) -> Outcome:
    if not figures:
        return Outcome("There are no validation rows to tell whether it learnt.")
    before = next(row["eval_loss"] for row in log if "eval_loss" in row)
    after = figures["eval_loss"]
    better = after < 0.999 * before
    verdict = "" if better else ": it is NO BETTER than its base"
    summary = f"Its validation loss went from {before:.4f} to {after:.4f}{verdict}."
    return Outcome(summary, better=better)


if __name__ == "__main__":
    launch.main(parser(DEFAULTS), Recipe(prepare, make_trainer, chat.load, assess))
