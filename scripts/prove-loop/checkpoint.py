"""The proof's Python side: makes a tiny checkpoint, and reads trained ones."""

import json
import sys
from pathlib import Path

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


def make(folder, *corpus):
    """A two-layer Qwen3 with random weights, and a tokenizer fitted to the corpus."""
    texts = [Path(path).read_text().replace("\\n", "\n") for path in corpus]
    tokenizer = Qwen2Tokenizer().train_new_from_iterator(
        texts, 900, new_special_tokens=["<|im_start|>", "<|im_end|>"]
    )
    tokenizer.eos_token = "<|im_end|>"
    tokenizer.chat_template = CHAT_TEMPLATE
    tokenizer.save_pretrained(folder)
    torch.manual_seed(0)
    config = Qwen3Config(
        vocab_size=len(tokenizer),
        hidden_size=64,
        intermediate_size=128,
        num_hidden_layers=2,
        num_attention_heads=4,
        num_key_value_heads=2,
        head_dim=16,
        max_position_embeddings=4096,
        eos_token_id=tokenizer.eos_token_id,
    )
    Qwen3ForCausalLM(config).save_pretrained(folder)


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


def moved(before, after):
    """The largest change in any weight."""
    old, new = (load_file(Path(path) / "model.safetensors") for path in (before, after))
    return max((new[name] - old[name]).abs().max().item() for name in old)


if __name__ == "__main__":
    tasks = {
        task.__name__: task for task in (make, score, response_loss, logged, moved)
    }
    print(json.dumps(tasks[sys.argv[1]](*sys.argv[2:])))
