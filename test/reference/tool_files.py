"""Lets evaluation and training tools write test/fixtures/tools, around made-up problems and replies.

Run it with the packages of tool-requirements.txt. verl and lighteval are installed with --no-deps:
their writers are loaded from source, since importing either needs a GPU stack.
"""

import ast
import dataclasses
import importlib.util
import json
import os
import shutil
import tempfile
import typing
from pathlib import Path

import pandas
import pyarrow.feather
import pyarrow.parquet

from datasets import Dataset, DatasetDict

OUT = Path(__file__).parent.parent / "fixtures" / "tools"
PROBLEM = "A florist ties 7 bunches of 12 tulips and then sells 25 tulips. How many tulips are left?"
REFERENCE = "Seven dozen is 84, and 84 - 25 = 59.\n#### 59"
THOUGHTS = [
    f"She starts with 7 × 12 = 84 tulips.\n\nAfter the sale, 84 - 25 = {n} are left."
    for n in (59, 49)
]
ANSWERS = [f"The answer is \\boxed{{{n}}}." for n in (59, 49)]
REPLIES = [
    f"{thought}\n\n{answer}" for thought, answer in zip(THOUGHTS, ANSWERS, strict=True)
]
ROWS = {
    "problem": [PROBLEM] * 2,
    "response": REPLIES,
    "answer": ["59"] * 2,
    "reward": [1.0, 0.0],
}


def definition(package: str, file: str, name: str) -> typing.Any:
    """One function or class of a package that cannot be imported."""
    spec = importlib.util.find_spec(package)
    assert spec and spec.origin
    tree = ast.parse((Path(spec.origin).parent / file).read_text())
    node = next(
        n
        for n in ast.walk(tree)
        if isinstance(n, ast.FunctionDef | ast.ClassDef) and n.name == name
    )
    scope = {
        "os": os,
        "json": json,
        **vars(dataclasses),
        **vars(typing),
        "__name__": __name__,
    }
    exec("from __future__ import annotations\n" + ast.unparse(node), scope)  # noqa: S102
    return scope[name]


def write_verl() -> None:
    write = definition("verl", "trainer/ppo/ray_trainer.py", "_write_generations")
    prompt = f"system\nYou are a helpful assistant.\nuser\n{PROBLEM}\nassistant\n"
    for step in (2, 10):
        write(
            [prompt] * 2,
            REPLIES,
            ["59"] * 2,
            [1.0, 0.0],
            {"acc": [True, False]},
            OUT / "verl",
            step,
        )


def write_trl() -> None:
    """GRPOTrainer.log builds this table in line, so its columns and its call are repeated here."""
    table = {
        "step": [1, 1],
        "prompt": [[{"role": "user", "content": PROBLEM}]] * 2,
        "completion": [
            [{"role": "assistant", "content": REPLIES[0]}],
            [
                {
                    "role": "assistant",
                    "reasoning_content": THOUGHTS[1],
                    "content": ANSWERS[1],
                }
            ],
        ],
        "accuracy_reward": [1.0, 0.0],
        "advantage": [0.7, -0.7],
    }
    arrow = Dataset.from_dict(table, on_mixed_types="use_json").data.table
    pyarrow.parquet.write_table(arrow, OUT / "trl-completions.parquet")


def write_lighteval() -> None:
    doc = definition("lighteval", "tasks/requests.py", "Doc")
    response = definition("lighteval", "models/model_output.py", "ModelResponse")
    detail = {
        "doc": dataclasses.asdict(
            doc(query=PROBLEM, choices=["49", f" {REFERENCE}"], gold_index=1, id="7")
        ),
        "metric": {"extractive_match": 0.5},
        "model_response": dataclasses.asdict(
            response(input=PROBLEM, text=ANSWERS, reasonings=THOUGHTS)
        ),
    }
    Dataset.from_list([detail]).to_parquet(OUT / "lighteval-details.parquet")


def write_inspect() -> None:
    import inspect_ai
    from inspect_ai.dataset import Sample
    from inspect_ai.model import (
        ContentReasoning,
        ContentText,
        ModelOutput,
        ModelUsage,
        get_model,
    )
    from inspect_ai.scorer import includes

    for log_format in ("eval", "json"):
        outputs = [
            ModelOutput.from_content(
                "mockllm",
                [ContentReasoning(reasoning=thought), ContentText(text=answer)],
            )
            for thought, answer in zip(THOUGHTS, ANSWERS, strict=True)
        ]
        for output in outputs:
            output.usage = ModelUsage()
        task = inspect_ai.Task(
            dataset=[Sample(input=PROBLEM, target="59")], scorer=includes(), epochs=2
        )
        model = get_model("mockllm/model", custom_outputs=outputs)
        [log] = inspect_ai.eval(
            task,
            model,
            log_dir="logs",
            log_format=log_format,
            max_samples=1,
            display="none",
        )
        shutil.copy(log.location, OUT / f"inspect.{log_format}")


def write_lm_eval() -> None:
    import lm_eval
    from lm_eval.loggers import EvaluationTracker
    from lm_eval.models.dummy import DummyLM
    from lm_eval.tasks import TaskManager

    class Scripted(DummyLM):
        def generate_until(
            self, requests: list[object], disable_tqdm: bool = False
        ) -> list[str]:
            return REPLIES

    Path("problems.jsonl").write_text(
        2 * (json.dumps({"question": PROBLEM, "answer": REFERENCE}) + "\n")
    )
    task = {
        "task": "tulips",
        "dataset_path": "json",
        "dataset_kwargs": {"data_files": {"test": "problems.jsonl"}},
        "test_split": "test",
        "output_type": "generate_until",
        "doc_to_text": "Question: {{question}}\nAnswer:",
        "doc_to_target": "{{answer}}",
        "metric_list": [{"metric": "exact_match"}],
    }
    tracker = EvaluationTracker(output_path="results")
    manager = TaskManager(include_defaults=False)
    results = lm_eval.simple_evaluate(
        Scripted(), tasks=[task], evaluation_tracker=tracker, task_manager=manager
    )
    samples = results.pop("samples")
    tracker.save_results_aggregated(results=results, samples=samples)
    tracker.save_results_samples("tulips", samples["tulips"])
    shutil.copy(next(Path("results").rglob("samples_*")), OUT / "lm-eval-samples.jsonl")


def write_tables() -> None:
    DatasetDict(train=Dataset.from_dict(ROWS)).save_to_disk(OUT / "saved-to-disk")
    frame = pandas.DataFrame(ROWS)
    frame.to_excel(OUT / "pandas.xlsx", startrow=1)
    frame.to_json(OUT / "pandas-columns.json")
    frame.to_json(OUT / "pandas-split.json", orient="split")
    frame.to_json(OUT / "pandas.jsonl.zst", orient="records", lines=True)
    pyarrow.feather.write_feather(
        frame.astype({"problem": "category"}), OUT / "pandas.feather", chunksize=1
    )
    pyarrow.feather.write_feather(
        frame, OUT / "pandas-zstd.feather", compression="zstd"
    )


if __name__ == "__main__":
    OUT.mkdir(exist_ok=True)
    # Logs record the folder and the repository that they were written in.
    os.chdir(tempfile.mkdtemp())
    for write in (
        write_verl,
        write_trl,
        write_lighteval,
        write_inspect,
        write_lm_eval,
        write_tables,
    ):
        write()
