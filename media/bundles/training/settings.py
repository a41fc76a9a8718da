"""A run as Transformers' trainer takes it."""

from typing import Any

import torch
from accelerate import DistributedType, PartialState
from peft import LoraConfig

# isort: split
from datasets import Dataset

from .memory import LORA_RANK
from .run import Row, Run


def dtype(run: Run) -> torch.dtype:
    """Only frozen weights may be held in bf16, where a small update rounds to none."""
    return torch.bfloat16 if run.bf16 and not run.flags.full else torch.float32


def arguments(run: Run, kind: Any, **more: Any) -> Any:
    """`kind` is TrainingArguments, or one of TRL's subclasses of it."""
    flags, schedule = run.flags, run.flags.schedule
    # The Transformers that vLLM takes knows only the older name.
    is_new = hasattr(kind, "activation_checkpointing")
    checkpointing = "activation_checkpointing" if is_new else "gradient_checkpointing"
    shared = {
        "output_dir": str(flags.output),
        "num_train_epochs": flags.epochs,
        "max_steps": flags.max_steps,
        "learning_rate": flags.learning_rate,
        "lr_scheduler_type": schedule.replace("constant", "constant_with_warmup"),
        # The first step of a warm-up has a rate of 0, which a short run cannot spare.
        "warmup_steps": int(0.03 * run.steps),
        "per_device_train_batch_size": flags.batch_size,
        "per_device_eval_batch_size": flags.batch_size,
        "gradient_accumulation_steps": run.accumulate,
        checkpointing: True,
        f"{checkpointing}_kwargs": {"use_reentrant": False},
        "ddp_find_unused_parameters": False,
        "bf16": run.bf16,
        "use_cpu": flags.cpu,
        "eval_strategy": "steps" if run.examples.validation else "no",
        "eval_steps": flags.save_steps,
        "save_steps": flags.save_steps,
        "save_total_limit": 2,
        "logging_steps": max(1, min(10, flags.save_steps, run.steps // 8)),
        "logging_nan_inf_filter": False,
        "report_to": "tensorboard",
        "seed": run.bundle["seed"],
        # Ray passes a worker's output on line by line, which a bar is not made for.
        "disable_tqdm": bool(flags.ray_workers),
    }
    if flags.fsdp:
        sharding = {"version": 2, "state_dict_type": "SHARDED_STATE_DICT"}
        shared |= {"fsdp": True, "fsdp_config": sharding}
    made = kind(**shared | more)
    # Alone, the trainer would spread each batch over every GPU, and so multiply it.
    made._n_gpu = min(made.n_gpu, 1)
    if flags.fsdp and flags.cpu:
        # PyTorch shards on the CPU too, but Accelerate quietly shards only on GPUs.
        PartialState().distributed_type = DistributedType.MULTI_GPU
    return made


def dataset(rows: list[Row]) -> Dataset | None:
    return Dataset.from_list(rows).remove_columns("length") if rows else None


def lora(**more: Any) -> LoraConfig:
    return LoraConfig(r=LORA_RANK, lora_alpha=2 * LORA_RANK, **more)
