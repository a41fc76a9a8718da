"""Prints the scores of a bundle's validation steps, in one padded batch, as its own script would make them.

Usage: python score_pictures.py BUNDLE MODEL
"""

import json
import sys
from importlib import import_module

import torch
from transformers import AutoTokenizer


def main(bundle: str, folder: str) -> None:
    sys.path.insert(0, bundle)
    script = import_module("train")
    rows = script.launch.read_rows("validation")
    tokenizer = AutoTokenizer.from_pretrained(folder, padding_side="right")
    sight = script.sight_for(folder, rows)
    examples = [script.encode(row, tokenizer, 2048, sight) for row in rows]
    batch = script.collator(tokenizer, sight)(examples)
    is_read = batch.pop("labels") != script.UNLABELLED
    del batch["length"]
    with torch.no_grad():
        logits = script.load(folder, torch.float32).eval()(**batch).logits
    print(json.dumps(logits[is_read].softmax(-1)[:, 1].tolist()))


if __name__ == "__main__":
    main(*sys.argv[1:])
