"""Samples per second from Python, in batches of 256: through the server, through the child, and with math-verify."""

import json
import sys
import time
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from typing import Any

import misstep
from math_verify import parse, verify

BATCH = 256


def with_math_verify(sample: dict[str, Any]) -> bool:
    return bool(
        verify(parse(f"\\boxed{{{sample['gold']}}}"), parse(sample["response"]))
    )


def rate_of(grade: Callable[[list[Any]], Any], samples: list[Any]) -> float:
    # Start-up is left out for all three.
    grade([{"response": f"So \\boxed{{{n}/3}}.", "gold": "1"} for n in range(BATCH)])
    started = time.perf_counter()
    for at in range(0, len(samples), BATCH):
        grade(samples[at : at + BATCH])
    return len(samples) / (time.perf_counter() - started)


if __name__ == "__main__":
    path, url = sys.argv[1:]
    samples = json.loads(Path(path).read_text())
    with ProcessPoolExecutor(2) as pool:
        peer = rate_of(
            lambda batch: list(pool.map(with_math_verify, batch, chunksize=16)), samples
        )
    print(f"{len(samples)} samples. math-verify in two processes: {peer:.0f} a second.")
    for name, client in [
        ("The server", misstep.Client(url)),
        ("The child process", misstep.Client()),
    ]:
        rate = rate_of(client.grade_batch, samples)
        print(f"{name}: {rate:.0f} a second, {rate / peer:.1f} times as many.")
