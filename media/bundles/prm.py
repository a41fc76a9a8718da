"""Trains a process reward model: LoRA on the attention projections, and a new head."""

import argparse
import math
import sys
from typing import Any

import torch
from peft import get_peft_model
from transformers import (
    AutoModelForTokenClassification,
    AutoTokenizer,
    DataCollatorForTokenClassification,
    Trainer,
    TrainingArguments,
    set_seed,
)

# isort: split
from training import launch, pictures, settings
from training.base import config_of
from training.flags import Defaults, parser
from training.run import Examples, Outcome, Recipe, Row, Run, say

DEFAULTS = Defaults(
    lora_rate=2e-4, full_rate=None, max_length=2048, step_rows=64, batch_size=2
)
SEPARATOR = "\n"
UNLABELLED = -100
# In three of four layers, Qwen3.5 has these in the place of attention.
RECURRENT = ["linear_attn.in_proj_qkv", "linear_attn.out_proj"]


def encode(
    row: Row, tokenizer: Any, max_length: int, sight: pictures.Pictures | None
) -> Row:
    """TRL's layout: each part is tokenised apart, and a step's label is on its end."""
    texts = [row["prompt"], SEPARATOR, *row["completions"]]
    plain = {"add_special_tokens": False, "split_special_tokens": True}
    prompt, ending, *steps = tokenizer(texts, **plain)["input_ids"]
    ids = [] if tokenizer.bos_token_id is None else [tokenizer.bos_token_id]
    shown = [sight.read(path) for path in row.get("images", [])] if sight else []
    ids += [id for _, places in shown for id in places] + prompt
    labels = [UNLABELLED] * len(ids)
    for step, label in zip(steps, row["labels"], strict=True):
        if len(ids) + len(step) + len(ending) > max_length:
            break
        ids += step + ending
        labels += [UNLABELLED] * (len(ids) - len(labels) - 1)
        labels.append(UNLABELLED if label is None else int(label))
    images = {"images": [content for content, _ in shown]} if sight else {}
    return {"input_ids": ids, "labels": labels, "length": len(ids), **images}


def sight_for(base: str, rows: list[Row]) -> pictures.Pictures | None:
    if not any(row.get("images") for row in rows):
        return None
    config = config_of(base)
    return pictures.Pictures(base, config) if pictures.sees(config) else None


def prepare(flags: argparse.Namespace, bundle: Row, *parts: list[Row]) -> Examples:
    tokenizer = AutoTokenizer.from_pretrained(flags.base)
    train: list[Row] = []
    validation: list[Row] = []
    sight = sight_for(flags.base, [row for rows in parts for row in rows])
    shown = sum("images" in row for rows in parts for row in rows)
    if shown and not sight:
        say(
            f"{flags.base} cannot see, so the images of {shown} rows are left out."
            " Qwen2-VL, Qwen2.5-VL, Qwen3-VL and Qwen3.5 can: name one with --base."
        )
    lost = 0
    for rows, kept in zip(parts, (train, validation), strict=True):
        for row in rows:
            example = encode(row, tokenizer, flags.max_length, sight)
            fitting = example["length"] - example["labels"].count(UNLABELLED)
            lost += sum(label is not None for label in row["labels"]) - fitting
            weight = float(bundle["domain_weights"].get(row["domain"], 1))
            if fitting:
                kept.append({**example, "weight": weight})
    if lost:
        say(f"Left out {lost} labelled steps that end beyond --max-length.")
    if not steps_by_class(train).all():
        sys.exit("Right and wrong steps must both fit within --max-length.")
    longest = max(row["length"] for row in train + validation)
    return Examples(train, validation, len(train), longest)


def steps_by_class(rows: list[Row]) -> torch.Tensor:
    return torch.tensor(
        [sum(row["labels"].count(label) for row in rows) for label in (0, 1)]
    )


def balanced_accuracy(prediction: Any) -> dict[str, float]:
    calls, labels = prediction.predictions, prediction.label_ids
    present = [label for label in (0, 1) if (labels == label).any()]
    recalls = [(calls[labels == label] == label).mean() for label in present]
    return {
        "balanced_accuracy": float(sum(recalls) / len(recalls)),
        "wrong_steps": int((labels == 0).sum()),
        "right_steps": int((labels == 1).sum()),
    }


class StepTrainer(Trainer):
    class_weights: torch.Tensor

    def compute_loss(
        self,
        model: torch.nn.Module,
        inputs: dict[str, Any],
        return_outputs: bool = False,
        num_items_in_batch: Any = None,
    ) -> Any:
        labels = inputs["labels"]
        given = {name: inputs[name] for name in inputs.keys() - {"labels", "weight"}}
        logits = model(**given).logits
        losses = torch.nn.functional.cross_entropy(
            logits.float().transpose(1, 2),
            labels,
            weight=self.class_weights.to(logits.device),
            ignore_index=UNLABELLED,
            reduction="none",
        )
        # The mean is over the whole step's labels, on all workers. A mean for each
        # batch would favour rows with few labels, as a step's alternatives are.
        total = (losses.sum(1) * inputs["weight"]).sum() * self.args.world_size
        loss = total / num_items_in_batch
        return (loss, {"logits": logits}) if return_outputs else loss


def load(base: str, dtype: torch.dtype) -> Any:
    config = config_of(base)
    options: Row = {"num_labels": 2, "dtype": dtype}
    if pictures.sees(config):
        model = pictures.load_classifier(base, config, **options)
    else:
        model = AutoModelForTokenClassification.from_pretrained(base, **options)
    # Misstep reads this when the model is added.
    model.config.step_separator = SEPARATOR
    return model


def collator(tokenizer: Any, sight: pictures.Pictures | None) -> Any:
    padded = DataCollatorForTokenClassification(tokenizer)
    if not sight:
        return padded

    def collate(rows: list[Row]) -> Row:
        batch = padded(
            [{k: v for k, v in row.items() if k != "images"} for row in rows]
        )
        shown = [content for row in rows for content in row["images"]]
        return {**batch, **sight.inputs(shown, batch["input_ids"])}

    return collate


def make_trainer(run: Run) -> Trainer:
    set_seed(run.bundle["seed"])
    tokenizer: Any = AutoTokenizer.from_pretrained(run.flags.base, padding_side="right")
    tokenizer.pad_token = tokenizer.pad_token or tokenizer.eos_token
    model = load(run.flags.base, settings.dtype(run))
    sight = sight_for(run.flags.base, run.examples.train + run.examples.validation)
    # PEFT keeps its adapters in fp32, but the head as it finds it.
    model.score.float()
    lora = settings.lora(
        task_type="TOKEN_CLS",
        lora_dropout=0.05,
        target_modules=["q_proj", "k_proj", "v_proj", "o_proj", *RECURRENT],
        modules_to_save=["score"],
    )
    trainer = StepTrainer(
        model=get_peft_model(model, lora),
        args=settings.arguments(
            run, TrainingArguments, remove_unused_columns=False, label_names=["labels"]
        ),
        data_collator=collator(tokenizer, sight),
        train_dataset=settings.dataset(run.examples.train),
        eval_dataset=settings.dataset(run.examples.validation),
        processing_class=tokenizer,
        compute_metrics=balanced_accuracy,
        preprocess_logits_for_metrics=lambda logits, _: logits.argmax(-1),
    )
    # Wrong and right steps get half of the loss each.
    steps = steps_by_class(run.examples.train)
    trainer.class_weights = steps.sum() / (2 * steps)
    trainer.model_accepts_loss_kwargs = True
    return trainer


def assess(_log: list[Row], figures: Row) -> Outcome:
    counts = [figures.get(f"eval_{kind}_steps") for kind in ("wrong", "right")]
    if not all(counts):
        return Outcome("Validation needs right and wrong steps to tell if it learnt.")
    accuracy = figures["eval_balanced_accuracy"]
    # Two standard errors of a coin's balanced accuracy on as many steps.
    better = accuracy > 0.5 + math.sqrt(sum(0.25 / n for n in counts if n))
    verdict = "better than chance" if better else "NO BETTER than chance can explain"
    summary = f"Its balanced accuracy on validation is {accuracy:.3f}: {verdict}."
    return Outcome(summary, better=better)


if __name__ == "__main__":
    launch.main(parser(DEFAULTS), Recipe(prepare, make_trainer, load, assess))
