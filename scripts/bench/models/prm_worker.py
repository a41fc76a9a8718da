"""The PRM benchmark's peer: scores each line of standard input with transformers."""

import json
import sys

import psutil
import torch
from clock import clock
from transformers import AutoModelForTokenClassification, AutoTokenizer


def peak_bytes() -> int:
    if sys.platform == "win32":
        return int(psutil.Process().memory_info().peak_wset)
    import resource

    unit = 1 if sys.platform == "darwin" else 1024
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * unit


def reply(logits: torch.Tensor, start: float) -> None:
    """`logits` has a row for each step: wrong, then right."""
    scores = logits.float().softmax(-1)[:, 1].tolist()
    line = {"scores": scores, "seconds": clock() - start, "peak": peak_bytes()}
    print(json.dumps(line), flush=True)


def main(folder: str, dtype: str) -> None:
    tokenizer = AutoTokenizer.from_pretrained(folder)
    model = AutoModelForTokenClassification.from_pretrained(folder, dtype=dtype).eval()
    for line in sys.stdin:
        solution = json.loads(line)
        start = clock()
        ids, reads = tokenizer.encode(solution["problem"]), []
        for step in solution["steps"]:
            ids += tokenizer.encode(step) + tokenizer.encode("\n")
            reads.append(len(ids) - 1)
        with torch.inference_mode():
            logits = model(torch.tensor([ids]), use_cache=False).logits[0, reads]
        reply(logits, start)


if __name__ == "__main__":
    main(*sys.argv[1:])
