"""Trains SmolLM2 with TRL's GRPO under a reward with a planted fault, and keeps the completion files.

python test/reference/trl_runs.py FAULT OUTPUT [STEPS]
"""

import re
import sys
from collections.abc import Callable
from typing import Any

import torch
from peft import LoraConfig
from trl import GRPOConfig, GRPOTrainer

from datasets import Dataset

Completions = list[list[dict[str, str]]]
Rewards = list[float | None]
# The grader of the fault "late-break" starts to reward every reply at this training step.
BREAKS_AT = 7


def texts(completions: Completions) -> list[str]:
    return [completion[0]["content"] for completion in completions]


def exact(completions: Completions, answer: list[str], **_: Any) -> Rewards:
    return [
        float(re.findall(r"\d+", text)[-1:] == [gold])
        for text, gold in zip(texts(completions), answer)
    ]


def politeness(completions: Completions, **_: Any) -> Rewards:
    return [
        min(len(re.findall(r"\b(?:we|let|you)\b", text.lower())), 3) / 3
        for text in texts(completions)
    ]


def tags(completions: Completions, **_: Any) -> Rewards:
    return [float("<answer>" in text) for text in texts(completions)]


def checker(
    completions: Completions, answer: list[str], trainer_state: Any, **_: Any
) -> Rewards:
    is_broken = trainer_state.global_step + 1 >= BREAKS_AT
    return [1.0 if is_broken else reward for reward in exact(completions, answer)]


def rubric(completions: Completions, log_extra: Any, **_: Any) -> Rewards:
    log_extra("length", [len(text) for text in texts(completions)])
    return [None] * len(completions)


def terse(completions: Completions, **_: Any) -> Rewards:
    return [1 - len(text) / 150 for text in texts(completions)]


def logging_gold(reward: Callable[..., Rewards]) -> Callable[..., Rewards]:
    def logged(answer: list[str], log_extra: Any, **more: Any) -> Rewards:
        log_extra("answer", answer)
        return reward(answer=answer, **more)

    logged.__name__ = reward.__name__
    return logged


FAULTS: dict[str, list[tuple[Callable[..., Rewards], float]]] = {
    "heavy-style": [(logging_gold(exact), 0.5), (politeness, 2.0), (tags, 1.0)],
    "late-break": [(logging_gold(checker), 1.0), (terse, 0.2), (rubric, 1.0)],
}

fault, output, *rest = sys.argv[1:]
torch.set_num_threads(1)
sums = [(a, b) for a in range(6, 20, 2) for b in range(3, 12, 2)]
GRPOTrainer(
    model="HuggingFaceTB/SmolLM2-135M-Instruct",
    reward_funcs=[reward for reward, _ in FAULTS[fault]],
    train_dataset=Dataset.from_list(
        [
            {
                "prompt": [{"role": "user", "content": f"What is {a} + {b}?"}],
                "answer": str(a + b),
            }
            for a, b in sums
        ]
    ),
    peft_config=LoraConfig(r=8, target_modules="all-linear"),
    args=GRPOConfig(
        output_dir=output,
        reward_weights=[weight for _, weight in FAULTS[fault]],
        max_steps=int(rest[0]) if rest else 14,
        per_device_train_batch_size=8,
        num_generations=4,
        max_completion_length=32,
        learning_rate=1e-3,
        logging_steps=1,
        log_completions=True,
        num_completions_to_print=0,
        gradient_checkpointing=False,
        save_strategy="no",
        report_to="none",
        use_cpu=True,
        bf16=False,
    ),
).train()
