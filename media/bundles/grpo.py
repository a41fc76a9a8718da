"""Reinforces a judge's correct verdicts, as RM-R1's second stage does."""

import argparse
import importlib.util
import math
import re
import sys
from statistics import fmean
from typing import Any

import torch
from torch.distributed.fsdp import fully_shard
from transformers import TrainerCallback
from trl.models.utils import prepare_fsdp
from trl.trainer import grpo_trainer
from trl.trainer.grpo_config import GRPOConfig

# isort: split
from training import chat, launch, settings
from training.batches import batches_generated_at_once
from training.flags import Defaults, parser, positive
from training.run import Examples, Outcome, Recipe, Row, Run

DEFAULTS = Defaults(
    lora_rate=1e-5,
    full_rate=1e-6,
    max_length=4096,
    step_rows=128,
    epochs=1,
    schedule="constant",
    save_steps=20,
)
VERDICT = re.compile(r"<answer>\[\[([AB])\]\]</answer>")
WINNERS = {"A": "model_a", "B": "model_b"}
# Each needs a whole reply, at every validation.
VALIDATION_ROWS = 256
# After this many prompts without a signal, more would only cost more.
PATIENCE = 200


def reward(reply: str, winner: str) -> float:
    """+1 if the reply's last 80 characters hold the right verdict and no other."""
    named = {WINNERS[side] for side in VERDICT.findall(reply.rstrip()[-80:])}
    return 1.0 if named == {winner} else -1.0


def verdict_reward(
    completions: list[list[Row]], winner: list[str], **_: Any
) -> list[float | None]:
    replies = [turns[-1]["content"] for turns in completions]
    return [reward(*pair) for pair in zip(replies, winner, strict=True)]


def prepare(flags: argparse.Namespace, _bundle: Row, *parts: list[Row]) -> Examples:
    if flags.rollouts < 2:
        sys.exit("--rollouts must be 2 or more: a reply is held against the others.")
    if flags.vllm and not flags.plan and not importlib.util.find_spec("vllm"):
        sys.exit("--vllm needs: pip install -r requirements-vllm.txt")
    tokenizer = chat.tokenizer_of(flags.base)

    def example(row: Row) -> Row:
        turns = row["context_messages"]
        asked = tokenizer.apply_chat_template(turns, add_generation_prompt=True)
        length = len(asked["input_ids"])
        return {"prompt": turns, "winner": row["winner"], "length": length}

    examples = [[example(row) for row in rows] for rows in parts]
    train, validation = chat.fitting(examples, flags.max_length)
    return Examples(
        train,
        validation[:VALIDATION_ROWS],
        sequences=len(train) * flags.rollouts,
        longest=max(row["length"] for row in train + validation) + flags.reply_length,
        rollouts=flags.rollouts,
    )


def rewarded(log: list[Row]) -> list[Row]:
    return [row for row in log if "frac_reward_zero_std" in row]


def signal(log: list[Row]) -> float:
    """The share of prompts whose replies differ in reward. Only those teach."""
    return 1 - fmean(row["frac_reward_zero_std"] for row in rewarded(log))


class StopWithoutSignal(TrainerCallback):
    def __init__(self, prompts_in_a_step: int) -> None:
        self.prompts_in_a_step = prompts_in_a_step

    def on_log(self, _: Any, state: Any, control: Any, **__: Any) -> None:
        prompts = len(rewarded(state.log_history)) * self.prompts_in_a_step
        if prompts >= PATIENCE and not signal(state.log_history):
            control.should_training_stop = True


def shard_by_layer(model: Any, accelerator: Any) -> Any:
    """TRL shards the reference model as one piece, so each GPU would gather it all."""
    policy = accelerator.state.fsdp_plugin.mixed_precision_policy
    for part in list(model.modules()):
        if type(part).__name__ in model._no_split_modules:
            fully_shard(part, **({"mp_policy": policy} if policy else {}))
    return prepare_fsdp(model, accelerator)


def make_trainer(run: Run) -> Any:
    flags = run.flags
    grpo_trainer.prepare_fsdp = shard_by_layer
    reference_dtype = torch.bfloat16 if run.bf16 else torch.float32
    return grpo_trainer.GRPOTrainer(
        model=chat.load(flags.base, settings.dtype(run)),
        reward_funcs=verdict_reward,
        args=settings.arguments(
            run,
            GRPOConfig,
            # With the model given whole, only the reference model is loaded by these.
            model_init_kwargs=(
                {"dtype": reference_dtype, "device_map": None} if flags.full else None
            ),
            num_generations=flags.rollouts,
            num_generations_eval=1,
            per_device_eval_batch_size=max(flags.batch_size, flags.rollouts),
            steps_per_generation=batches_generated_at_once(
                flags, run.accumulate, run.workers
            ),
            max_completion_length=flags.reply_length,
            beta=0.001,
            logging_steps=1,
            use_vllm=flags.vllm,
            vllm_mode="colocate",
            vllm_gpu_memory_utilization=flags.vllm_share,
            vllm_max_model_length=run.examples.longest,
            # TRL's default drops a whole reply whose tokens' ratios multiply to over 3,
            # as those of a long one do by rounding alone.
            vllm_importance_sampling_mode="token_truncate",
        ),
        train_dataset=settings.dataset(run.examples.train),
        eval_dataset=settings.dataset(run.examples.validation),
        processing_class=chat.tokenizer_of(flags.base, padding_side="left"),
        peft_config=chat.lora(run),
        callbacks=[StopWithoutSignal(run.step_sequences // flags.rollouts)],
    )


def why_no_signal(log: list[Row]) -> str:
    earned = fmean(row["reward"] for row in rewarded(log))
    cut_off = fmean(row["completions/clipped_ratio"] for row in rewarded(log))
    if earned == 1:
        return "Every reward was +1: the base gets these pairs right already."
    if earned > -1:
        return (
            "All replies to a prompt earned the same, so none was held above another."
        )
    length = f" {cut_off:.0%} were cut off: raise --reply-length." if cut_off else ""
    return (
        "Every reward was -1: no reply ended in the right <answer>[[A]]</answer> or"
        f" <answer>[[B]]</answer>.{length} A base that does not write such verdicts"
        " needs an sft bundle of judge traces first."
    )


def assess(log: list[Row], figures: Row) -> Outcome:
    if not signal(log):
        return Outcome(why_no_signal(log), learnt=False)
    summary = f"Rewards differed among the replies to {signal(log):.0%} of the prompts."
    if not figures:
        return Outcome(summary)
    first = next(row for row in log if "eval_reward" in row)
    before, after = ((row["eval_reward"] + 1) / 2 for row in (first, figures))
    variance = (before * (1 - before) + after * (1 - after)) / figures[
        "validation_rows"
    ]
    better = after - before > 2 * math.sqrt(variance)
    verdict = "" if better else ": NO BETTER than chance can explain"
    change = f"Right verdicts on validation went from {before:.0%} to {after:.0%}"
    return Outcome(f"{summary} {change}{verdict}.", better=better)


if __name__ == "__main__":
    flags = parser(DEFAULTS)
    add = flags.add_argument_group("The replies").add_argument
    usually = " (default: %(default)s)"
    add("--rollouts", type=int, default=8, help="for each prompt" + usually)
    add("--reply-length", type=positive(int), default=2048, help="tokens" + usually)
    add("--vllm", action="store_true", help="write them with vLLM, on the same GPUs")
    add("--vllm-share", type=positive(float), default=0.35, help="of a GPU" + usually)
    launch.main(flags, Recipe(prepare, make_trainer, chat.load, assess))
