"""What a run will need of each GPU, worked out from the model's shape."""

from dataclasses import dataclass
from typing import Any

import torch
from transformers import AutoModelForCausalLM, AutoModelForImageTextToText

from . import base, pictures
from .batches import batches_generated_at_once
from .run import Run

LORA_RANK = 16
# fp32 weights, their gradients, and Adam's two moments.
BYTES_TO_TRAIN = 16
# TRL computes the loss on tiles of the logits, and never on all of them.
TILE_TOKENS, TILE_WORDS = 4096, 32768
# CUDA's context, its libraries' buffers, and the allocator's gaps.
GPU_OVERHEAD = 2e9


@dataclass
class Shape:
    parameters: int
    # The largest tensor, which is the vocabulary's, and one layer.
    table: int
    layer: int
    adapters: int
    layers: int
    hidden: int
    inner: int
    # Keys and values that a token leaves in the cache.
    cached: int


def shape_of(checkpoint: str) -> Shape:
    """Reads the config alone."""
    config = base.config_of(checkpoint)
    with torch.device("meta"):
        kind = (
            AutoModelForImageTextToText
            if pictures.sees(config)
            else AutoModelForCausalLM
        )
        model: Any = kind.from_config(config)
    text, body = config.get_text_config(), model.base_model
    layers, heads = text.num_hidden_layers, text.num_attention_heads
    table = model.get_input_embeddings().weight.numel()
    linear = [part for part in body.modules() if isinstance(part, torch.nn.Linear)]
    head_size = getattr(text, "head_dim", None) or text.hidden_size // heads
    return Shape(
        parameters=model.num_parameters(),
        table=table,
        layer=(body.num_parameters() - table) // layers,
        adapters=LORA_RANK * sum(n.in_features + n.out_features for n in linear),
        layers=layers,
        hidden=text.hidden_size,
        inner=getattr(text, "intermediate_size", 4 * text.hidden_size),
        cached=2 * layers * head_size * getattr(text, "num_key_value_heads", heads),
    )


def needs(run: Run, shape: Shape) -> dict[str, float]:
    """Bytes on each worker, by what they hold."""
    parts = {**weights(run, shape), "activations": activations(run, shape)}
    if run.flags.vllm:
        parts["vLLM"] = max(vllm_share(run), vllm_least(run, shape))
    elif run.examples.rollouts:
        # Writing and learning take turns, so only the larger counts.
        parts["activations"] = max(parts["activations"], writing(run, shape))
    if not run.flags.cpu:
        parts["CUDA"] = GPU_OVERHEAD
    return parts


def width(run: Run) -> int:
    return 2 if run.bf16 else 4


def weights(run: Run, shape: Shape) -> dict[str, float]:
    flags, size = run.flags, width(run)
    shards = run.workers if flags.fsdp else 1
    trained = shape.parameters if flags.full else shape.adapters
    parts = {"trained weights and Adam": BYTES_TO_TRAIN * trained / shards}
    if not flags.full or run.examples.rollouts:
        name = "reference model" if flags.full else "frozen weights"
        parts[name] = size * shape.parameters / shards
    if flags.fsdp:
        # The vocabulary's tables and two layers are whole for a while, as are the
        # gradients of one of them.
        gathered = size * 2 * (shape.table + shape.layer)
        parts["working copies"] = gathered + flags.full * 8 * shape.table
    elif flags.full:
        # The bf16 copies, and DDP's second copy of the gradients.
        copies = 2 * run.bf16 + 4 * (run.workers > 1)
        parts["working copies"] = copies * shape.parameters
    return parts


def activations(run: Run, shape: Shape) -> float:
    """Each layer's input is kept, and one layer at a time is computed again."""
    length, size = run.examples.longest, width(run)
    tokens = run.flags.batch_size * length
    kept = shape.layers * shape.hidden * (size if run.flags.fsdp else 4)
    one_layer = (6 * shape.inner + 16 * shape.hidden) * size
    # PEFT multiplies by its adapters in fp32.
    adapting = 0 if run.flags.full else (2 * shape.inner + 4 * shape.hidden) * 4
    mask = length * (1 + size) if run.examples.is_packed else 0
    tile = min(tokens, TILE_TOKENS) * min(shape.table // shape.hidden, TILE_WORDS)
    logits = 0 if run.bundle["recipe"] == "prm" else 12 * tile
    return float(tokens * (kept + one_layer + adapting + mask) + logits)


def writing(run: Run, shape: Shape) -> float:
    """Transformers' own generation: the cache, and one layer on all the prompts."""
    batches = batches_generated_at_once(run.flags, run.accumulate, run.workers)
    replies, length = batches * run.flags.batch_size, run.examples.longest
    reading = (length - run.flags.reply_length) * 4 * (shape.inner + shape.hidden)
    return float(replies * width(run) * (length * shape.cached + reading))


def vllm_share(run: Run) -> float:
    return float(run.flags.vllm_share * run.gpu.memory) if run.gpu else 0


def vllm_least(run: Run, shape: Shape) -> float:
    """Its own whole copy of the model, and the cache of one prompt's rollouts."""
    cache = run.examples.rollouts * run.examples.longest * shape.cached
    return 2 * (shape.parameters + cache) + GPU_OVERHEAD
