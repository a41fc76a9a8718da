"""Trains a process reward model: LoRA on the attention projections, and a new head."""

import sys
from typing import Any

import torch
from peft import LoraConfig, get_peft_model
from transformers import (
    AutoModelForTokenClassification,
    AutoTokenizer,
    DataCollatorForTokenClassification,
    Trainer,
    TrainingArguments,
    set_seed,
)

# isort: split
import launch
from launch import Row, Run

SEPARATOR = "\n"
UNLABELLED = -100


def encode(row: Row, tokenizer: Any, max_length: int) -> Row:
    """TRL's layout: each part is tokenised apart, and a step's label is on its end."""

    def ids_of(text: str) -> list[int]:
        flags = {"add_special_tokens": False, "split_special_tokens": True}
        return list(tokenizer(text, **flags)["input_ids"])

    opening = [] if tokenizer.bos_token_id is None else [tokenizer.bos_token_id]
    ids = opening + ids_of(row["prompt"])
    labels = [UNLABELLED] * len(ids)
    for text, label in zip(row["completions"], row["labels"], strict=True):
        step = ids_of(text) + ids_of(SEPARATOR)
        if len(ids) + len(step) > max_length:
            break
        ids += step
        labels += [UNLABELLED] * (len(step) - 1)
        labels.append(UNLABELLED if label is None else int(label))
    return {"input_ids": ids, "labels": labels}


def examples(rows: list[Row], run: Run, tokenizer: Any) -> list[Row]:
    weights = run.bundle["domain_weights"]
    kept, lost = [], 0
    for row in rows:
        example = encode(row, tokenizer, run.flags.max_length)
        fitting = sum(label != UNLABELLED for label in example["labels"])
        lost += sum(label is not None for label in row["labels"]) - fitting
        if fitting:
            kept.append({**example, "weight": float(weights.get(row["domain"], 1))})
    if lost:
        print(f"Left out {lost} labelled steps that end beyond --max-length.")
    return kept


def class_weights(train: list[Row]) -> torch.Tensor:
    """Gives wrong and right steps half of the loss each."""
    steps = torch.tensor(
        [sum(row["labels"].count(label) for row in train) for label in (0, 1)]
    )
    if not steps.all():
        sys.exit("Right and wrong steps must both fit within --max-length.")
    return steps.sum() / (2 * steps)


def balanced_accuracy(prediction: Any) -> dict[str, float]:
    calls, labels = prediction.predictions.argmax(-1), prediction.label_ids
    present = [label for label in (0, 1) if (labels == label).any()]
    recalls = [(calls[labels == label] == label).mean() for label in present]
    return {"balanced_accuracy": float(sum(recalls) / len(recalls))}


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
        logits = model(
            input_ids=inputs["input_ids"], attention_mask=inputs["attention_mask"]
        ).logits
        losses = torch.nn.functional.cross_entropy(
            logits.float().transpose(1, 2),
            labels,
            weight=self.class_weights.to(logits.device),
            ignore_index=UNLABELLED,
            reduction="none",
        )
        loss = (losses.sum(1) * inputs["weight"]).sum() / (labels != UNLABELLED).sum()
        return (loss, {"logits": logits}) if return_outputs else loss


def make_trainer(run: Run) -> Trainer:
    set_seed(run.bundle["seed"])
    tokenizer: Any = AutoTokenizer.from_pretrained(run.flags.base, padding_side="right")
    tokenizer.pad_token = tokenizer.pad_token or tokenizer.eos_token
    model = AutoModelForTokenClassification.from_pretrained(
        run.flags.base, num_labels=2, dtype=launch.dtype(run)
    )
    # Misstep reads this when the model is added.
    model.config.step_separator = SEPARATOR
    lora = LoraConfig(
        task_type="TOKEN_CLS",
        r=16,
        lora_alpha=32,
        lora_dropout=0.05,
        target_modules=["q_proj", "k_proj", "v_proj", "o_proj"],
        modules_to_save=["score"],
    )
    train = examples(run.train, run, tokenizer)
    run.validation = examples(run.validation, run, tokenizer)
    trainer = StepTrainer(
        model=get_peft_model(model, lora),
        args=TrainingArguments(
            **launch.training_settings(run),
            remove_unused_columns=False,
            label_names=["labels"],
        ),
        data_collator=DataCollatorForTokenClassification(tokenizer),
        train_dataset=launch.dataset(train),
        eval_dataset=launch.dataset(run.validation),
        processing_class=tokenizer,
        compute_metrics=balanced_accuracy,
    )
    trainer.class_weights = class_weights(train)
    # The loss is a mean over one batch, which the trainer is to average in turn.
    trainer.model_accepts_loss_kwargs = False
    return trainer


if __name__ == "__main__":
    launch.main(launch.parser(learning_rate=2e-4, max_length=2048), make_trainer)
