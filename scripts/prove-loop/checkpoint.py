"""The proof's Python side: makes a tiny checkpoint, and reads trained ones."""

import json
import resource
import runpy
import sys
from itertools import compress
from pathlib import Path
from unicodedata import normalize

import torch
from safetensors.torch import load_file
from tensorboard.backend.event_processing.event_accumulator import EventAccumulator
from torch.nn.functional import cross_entropy
from transformers import (
    AutoModelForTokenClassification,
    AutoTokenizer,
    Qwen2Tokenizer,
    Qwen3Config,
    Qwen3ForCausalLM,
)

CHAT_TEMPLATE = (
    "{% for m in messages %}<|im_start|>{{ m.role }}\n{{ m.content }}<|im_end|>\n"
    "{% endfor %}{% if add_generation_prompt %}<|im_start|>assistant\n{% endif %}"
)
# As R1's templates do, it drops the thinking of finished turns, and opens it in a new one.
FORGETFUL_TEMPLATE = CHAT_TEMPLATE.replace(
    "m.content", "m.content.split('</think>')[-1]"
).replace("assistant\n", "assistant\n<think>\n")


def save_random_model(folder, tokenizer, seed, **shape):
    """A Qwen3 with random weights, stored in bf16 as published checkpoints are."""
    torch.manual_seed(seed)
    small = {
        "hidden_size": 64,
        "intermediate_size": 128,
        "num_hidden_layers": 2,
        "num_attention_heads": 2,
        "num_key_value_heads": 1,
        "head_dim": 32,
    }
    config = Qwen3Config(
        vocab_size=len(tokenizer),
        max_position_embeddings=8192,
        eos_token_id=tokenizer.eos_token_id,
        **small | shape,
    )
    Qwen3ForCausalLM(config).bfloat16().save_pretrained(folder)
    tokenizer.save_pretrained(folder)


def make(folder, seed, *corpus):
    """A two-layer model, with a tokenizer that is fitted to the corpus."""
    texts = [Path(path).read_text().replace("\\n", "\n") for path in corpus]
    tokenizer = Qwen2Tokenizer().train_new_from_iterator(
        texts, 900, new_special_tokens=["<|im_start|>", "<|im_end|>"]
    )
    tokenizer.eos_token = "<|im_end|>"
    tokenizer.chat_template = CHAT_TEMPLATE
    save_random_model(folder, tokenizer, int(seed))


def make_with(folder, tokenizer, shape):
    """A model of this shape, given as JSON, for a tokenizer that exists."""
    save_random_model(
        folder, AutoTokenizer.from_pretrained(tokenizer), 0, **json.loads(shape)
    )


def score(folder, rows):
    """Each step's probability, written apart from the bundle's own encoding."""
    tokenizer = AutoTokenizer.from_pretrained(folder)
    model = AutoModelForTokenClassification.from_pretrained(folder).eval()
    scores = []
    for row in map(json.loads, Path(rows).read_text().splitlines()):
        ids, ends = tokenizer.encode(row["problem"]), []
        for step in row["steps"]:
            ids += tokenizer.encode(step) + tokenizer.encode("\n")
            ends.append(len(ids) - 1)
        with torch.no_grad():
            logits = model(torch.tensor([ids])).logits[0, ends]
        scores.append(logits.softmax(-1)[:, 1].tolist())
    return scores


def response_loss(folder, rows):
    """The mean loss on the responses' tokens, one chat at a time, with no packing."""
    tokenizer = AutoTokenizer.from_pretrained(folder)
    model = Qwen3ForCausalLM.from_pretrained(folder).eval()
    losses = []
    for row in map(json.loads, Path(rows).read_text().splitlines()):
        asked = tokenizer.apply_chat_template(row["prompt"], add_generation_prompt=True)
        whole = tokenizer.apply_chat_template(row["prompt"] + row["completion"])
        start, ids = len(asked["input_ids"]), torch.tensor(whole["input_ids"])
        with torch.no_grad():
            logits = model(ids[None]).logits[0, start - 1 : -1]
        losses.append(cross_entropy(logits, ids[start:], reduction="none"))
    return torch.cat(losses).mean().item()


def logged(output, tag):
    """A scalar's values in the TensorBoard logs under `output`, by step."""
    events = []
    for path in Path(output).rglob("events.out.tfevents.*"):
        log = EventAccumulator(str(path)).Reload()
        events += log.Scalars(tag) if tag in log.Tags()["scalars"] else []
    return sorted([event.step, event.value] for event in events)


def projections(folder):
    tensors = load_file(Path(folder) / "model.safetensors")
    names = sorted(name for name in tensors if name.endswith("_proj.weight"))
    return torch.cat([tensors[name].float().flatten() for name in names])


def changed(before, after):
    """The share of the projections' weights that differ."""
    return (projections(before) != projections(after)).float().mean().item()


def distance(one, other, start):
    """How far apart two trained models are, as a share of how far one has come."""
    ours = projections(one)
    return (
        (ours - projections(other)).norm() / (ours - projections(start)).norm()
    ).item()


def recipe_of(script):
    sys.path.insert(0, str(Path(script).parent))
    return runpy.run_path(script)


def replies_trained(bundle, base, template):
    """How many replies lie whole under the loss, how many think, and all rows."""
    encode = recipe_of(f"{bundle}/train.py")["encode"]
    tokenizer = AutoTokenizer.from_pretrained(base)
    if template == "r1":
        tokenizer.chat_template = FORGETFUL_TEMPLATE
    lines = Path(bundle, "data", "train.jsonl").read_text().split("\n")[:-1]
    whole = thinking = 0
    for row in map(json.loads, lines):
        example = encode(row, tokenizer)
        ids = compress(example["input_ids"], example["completion_mask"])
        trained = "".join(tokenizer.decode(list(ids)).split())
        reply = normalize("NFC", row["completion"][0]["content"])
        reply = "".join(reply.split()).removeprefix("<think>")
        whole += trained.endswith(reply + tokenizer.eos_token)
        thinking += "</think>" in reply
    return [whole, thinking, len(lines)]


def run_script(script, flags):
    sys.argv = [script, *flags]
    runpy.run_path(script, run_name="__main__")


def peak(script, *flags):
    """The bytes that training takes beyond its libraries. Saving uses no GPU."""
    recipe_of(script)
    before = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss

    def tell(*_):
        print(1024 * (resource.getrusage(resource.RUSAGE_SELF).ru_maxrss - before))
        sys.exit()

    sys.modules["training.saving"].gather = tell
    run_script(script, flags)


def with_unpacked_vllm(script, *flags):
    """vLLM's CPU build repacks its weights, and could then take no new ones."""
    from vllm.model_executor.layers import utils

    def plain(layer, remove_weight):
        layer.cpu_linear = torch.nn.functional.linear

    utils.dispatch_cpu_unquantized_gemm = plain
    recipe_of(script)
    run_script(script, flags)


if __name__ == "__main__":
    print(json.dumps(globals()[sys.argv[1]](*sys.argv[2:])))
