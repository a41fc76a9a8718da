"""Reinforces a judge's correct verdicts, as RM-R1's second stage does."""

import re
from typing import Any

from transformers import AutoTokenizer
from trl.trainer.grpo_config import GRPOConfig
from trl.trainer.grpo_trainer import GRPOTrainer

# isort: split
import launch
from launch import Row, Run

VERDICT = re.compile(r"<answer>\[\[([AB])\]\]</answer>")
WINNERS = {"A": "model_a", "B": "model_b"}


def reward(reply: str, winner: str) -> float:
    """+1 if the reply's last 80 characters hold the right verdict and no other."""
    named = {WINNERS[side] for side in VERDICT.findall(reply.rstrip()[-80:])}
    return 1.0 if named == {winner} else -1.0


def verdict_reward(
    completions: list[list[Row]], winner: list[str], **_: Any
) -> list[float | None]:
    replies = [turns[-1]["content"] for turns in completions]
    return [reward(*pair) for pair in zip(replies, winner, strict=True)]


def prompts(rows: list[Row]) -> list[Row]:
    return [
        {"prompt": row["context_messages"], "winner": row["winner"]} for row in rows
    ]


def make_trainer(run: Run) -> GRPOTrainer:
    tokenizer: Any = AutoTokenizer.from_pretrained(run.flags.base, padding_side="left")
    launch.keep_what_fits(run, tokenizer, lambda row: row["context_messages"])
    return GRPOTrainer(
        model=run.flags.base,
        reward_funcs=verdict_reward,
        args=GRPOConfig(
            **launch.training_settings(run),
            model_init_kwargs={"dtype": launch.dtype(run)},
            num_generations=run.flags.rollouts,
            num_generations_eval=1,
            max_completion_length=run.flags.reply_length,
            beta=0.001,
        ),
        train_dataset=launch.dataset(prompts(run.train)),
        eval_dataset=launch.dataset(prompts(run.validation)),
        processing_class=tokenizer,
        peft_config=launch.chat_lora(run),
    )


if __name__ == "__main__":
    flags = launch.parser(learning_rate=1e-5, max_length=4096)
    add = flags.add_argument
    add("--full", action="store_true", help="all weights, not LoRA")
    add("--rollouts", type=int, default=8, help="must divide the replies in a step")
    add("--reply-length", type=int, default=2048, help="tokens in a reply")
    launch.main(flags, make_trainer)
