"""The vision benchmark's peer: scores each line of standard input with transformers, in one pass."""

import json
import sys
from pathlib import Path
from typing import Any

import torch
import transformers
from clock import clock
from PIL import Image
from prm_worker import reply


def pieces_of(solution: dict[str, Any], marks: str, system: str | None) -> list[str]:
    """Each ends where a step is read: as a chat for the family qwen-vl, which has a system text, or else for trl."""
    problem, (first, *later) = solution["problem"], solution["steps"]
    if system is None:
        return [f"{marks}{problem}\0{first}\0\n", *(f"{step}\0\n" for step in later)]
    opening = f"{marks}### Question:\n{problem}\n\n### Solution Process:\n{first}"
    turn = "<|im_end|>\n<|im_start|>user\n{}<|im_end|>\n<|im_start|>assistant\n".format
    return [
        f"<|im_start|>system\n{system}{turn(opening)}",
        *(f"+{turn(step)}" for step in later),
    ]


def main(folder: str, dtype: str, system: str | None = None) -> None:
    tokenizer = transformers.AutoTokenizer.from_pretrained(folder)
    processor = transformers.Qwen2VLImageProcessorPil.from_pretrained(folder)
    [name] = transformers.AutoConfig.from_pretrained(folder).architectures
    model = getattr(transformers, name).from_pretrained(folder, dtype=dtype).eval()
    signs = [tokenizer.encode(sign)[0] for sign in "-+"]
    for line in sys.stdin:
        solution = json.loads(line)
        start = clock()
        inputs, marks = {}, ""
        if solution.get("images"):
            picture = Image.open(Path(folder, solution["images"][0]))
            inputs = dict(processor(images=[picture], return_tensors="pt"))
            pads = "<|image_pad|>" * (len(inputs["pixel_values"]) // 4)
            marks = f"<|vision_start|>{pads}<|vision_end|>"
        ids, reads = [], []
        for piece in pieces_of(solution, marks, system):
            # trl tokenises its parts apart.
            for part in piece.split("\0"):
                ids += tokenizer.encode(part)
            reads.append(len(ids) - 1)
        inputs["input_ids"] = torch.tensor([ids])
        if marks:
            inputs["mm_token_type_ids"] = (
                inputs["input_ids"] == model.config.image_token_id
            ).int()
        with torch.inference_mode():
            if system is None:
                logits = model(**inputs, use_cache=False).logits[0, reads]
            else:
                states = model.model(**inputs, use_cache=False).last_hidden_state
                logits = states[0, reads] @ model.lm_head.weight[signs].T
        reply(logits, start)


if __name__ == "__main__":
    main(*sys.argv[1:])
