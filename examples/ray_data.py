"""Grades and scores a JSONL file of `problem`, `response` and `gold` with Ray Data.

    misstep serve --model MODEL
    python examples/ray_data.py rows.jsonl http://127.0.0.1:8471 OUTPUT

Each worker grades in a child process of its own, so each machine needs Node.js. All share the server's model.
"""

import sys
from typing import Any

import misstep
import pandas
import ray


class GradeAndScore:
    def __init__(self, url: str) -> None:
        self.server = misstep.Client(url)

    def __call__(self, batch: pandas.DataFrame) -> pandas.DataFrame:
        samples: Any = batch[["problem", "response", "gold"]].to_dict("records")
        return batch.assign(
            correct=pandas.array(
                [grade["correct"] for grade in misstep.grade_batch(samples)],
                dtype="boolean",
            ),
            score=pandas.array(
                [result["score"] for result in self.server.score(samples)],
                dtype="Float64",
            ),
        )


if __name__ == "__main__":
    path, url, output = sys.argv[1:]
    ray.init(include_dashboard=False)
    ray.data.read_json(path).repartition(8).map_batches(
        GradeAndScore,
        fn_constructor_args=[url],
        batch_format="pandas",
        batch_size=32,
        compute=ray.data.ActorPoolStrategy(size=2),
        num_cpus=0.25,
    ).write_parquet(output)
