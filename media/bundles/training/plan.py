"""Tells what a run will take, before it takes it."""

import shutil

import torch

from . import memory
from .run import Run, say


def gigabytes(amount: float) -> str:
    return f"{amount / 1e9:.{1 if amount >= 1e9 else 2}f} GB"


def tell(run: Run) -> None:
    flags, shape = run.flags, memory.shape_of(run.flags.base)
    method = "every weight" if flags.full else "LoRA adapters"
    device = "the CPU" if flags.cpu else run.gpu.name if run.gpu else "GPUs"
    workers = f"{run.workers} workers" if run.workers > 1 else "1 worker"
    say(
        f"Training {method} of {flags.base} ({shape.parameters / 1e6:,.0f}M parameters)"
        f" in {'bf16' if run.bf16 else 'fp32'}: {workers} on {device}"
        f"{', with FSDP' if flags.fsdp else ''}."
    )
    say(
        f"{run.steps} steps of {step_in_words(run)}, at a rate of"
        f" {flags.learning_rate:g} ({flags.schedule})."
    )
    parts = memory.needs(run, shape)
    need = sum(parts.values())
    listed = ", ".join(
        f"{name} {size / 1e9:.1f}" for name, size in parts.items() if size
    )
    holder = "worker" if flags.cpu else "GPU"
    say(f"Each {holder} needs about {gigabytes(need)}: {listed}.")
    say(
        f"Loading and saving take {gigabytes(4 * shape.parameters)} of main memory for"
        f" each worker, and the output up to {gigabytes(disk_need(run, shape))} of disk."
    )
    for warning in warnings(run, shape, need):
        say(f"Warning: {warning}")


def step_in_words(run: Run) -> str:
    sequences, rollouts = run.step_sequences, run.examples.rollouts
    if rollouts:
        return f"{sequences // rollouts} prompts with {rollouts} replies each"
    kind = "packed sequences" if run.examples.is_packed else "rows"
    return f"{sequences} {kind} of up to {run.examples.longest} tokens"


def disk_need(run: Run, shape: memory.Shape) -> float:
    """The model, and three checkpoints: two are kept while the next is written."""
    trained = shape.parameters if run.flags.full else shape.adapters
    return 4 * shape.parameters + 3 * 12 * trained


def warnings(run: Run, shape: memory.Shape, need: float) -> list[str]:
    flags, found = run.flags, []
    if run.gpu and need > run.gpu.memory:
        remedies = {
            "a smaller --batch-size": flags.batch_size > 1,
            "a smaller --max-length": True,
            "more workers" if flags.fsdp else "several workers with --fsdp": True,
            "LoRA in place of --full": flags.full,
        }
        useful = ", or ".join(name for name, helps in remedies.items() if helps)
        found.append(f"a GPU has only {gigabytes(run.gpu.memory)}. Try {useful}.")
    if run.gpu and flags.vllm:
        least = memory.vllm_least(run, shape) / run.gpu.memory
        if least > flags.vllm_share:
            found.append(f"vLLM needs a --vllm-share of {least:.2f} or more.")
    if run.examples.rollouts and not flags.vllm and not flags.cpu:
        found.append("without --vllm, writing the replies takes many times as long.")
    if run.workers == 1 and not flags.cpu and (gpus := torch.cuda.device_count()) > 1:
        found.append(f"one of {gpus} GPUs is used. Add --ray-workers {gpus} for all.")
    folder = next(up for up in [flags.output, *flags.output.parents] if up.exists())
    if (free := shutil.disk_usage(folder).free) < disk_need(run, shape):
        found.append(f"the disk of {folder} has only {gigabytes(free)} free.")
    return found
