"""Checks all that can be checked, tells the plan, trains, and tells what came of it."""

import argparse
import json
import shutil
import sys
import tempfile
from pathlib import Path

from . import base, cluster, plan, resume, trial, worker
from .batches import accumulation
from .flags import FOLDER, parse, workers_of
from .run import Examples, Gpu, Recipe, Row, Run, is_leader, say

VERSION = 1


def main(flag_parser: argparse.ArgumentParser, recipe: Recipe) -> None:
    worker.turn_off_telemetry()
    flags = parse(flag_parser)
    bundle = json.loads((FOLDER / "bundle.json").read_bytes())
    if bundle["version"] > VERSION:
        sys.exit("bundle.json is newer than this script. Create the bundle again.")
    flags.base = base.locate(flags, bundle)
    base.config_of(flags.base)
    base.require_same_prompt(flags, bundle)
    if not flags.plan:
        require_writable(flags.output)
    examples = recipe.prepare(
        flags, bundle, read_rows("train"), read_rows("validation")
    )

    with cluster.machines(flags) as gpu:
        run = settle(flags, bundle, examples, gpu)
        plan.tell(run)
        if flags.trial:
            rehearse(run, recipe)
        elif not flags.plan:
            resume.claim_output(run)
            conclude(train(run, recipe), flags.output)


def read_rows(part: str) -> list[Row]:
    with open(FOLDER / "data" / f"{part}.jsonl", encoding="utf-8") as lines:
        return [json.loads(line) for line in lines if line.strip()]


def require_writable(output: Path) -> None:
    try:
        output.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=output).close()
    except OSError as error:
        sys.exit(f"Cannot write to {output}: {error.strerror}. Give another --output.")


def settle(
    flags: argparse.Namespace, bundle: Row, examples: Examples, gpu: Gpu | None
) -> Run:
    # A plan may be made on a laptop, for GPUs elsewhere.
    flags.cpu = flags.cpu or not (gpu or flags.plan)
    suits_bf16 = gpu.has_bf16 if gpu else not flags.cpu
    bf16 = flags.precision == "bf16" or (flags.precision == "auto" and suits_bf16)
    workers = workers_of(flags)
    accumulate = accumulation(flags, examples, workers)
    return Run(flags, bundle, examples, gpu, workers, bf16, accumulate)


def train(run: Run, recipe: Recipe) -> Row | None:
    """Gives the metrics, on the one process that is to report them."""
    if run.flags.ray_workers:
        cluster.run_on_ray(run.flags, lambda: worker.work(run, recipe))
    else:
        worker.work(run, recipe)
    path = run.flags.output / worker.METRICS_FILE
    return json.loads(path.read_text()) if is_leader() else None


def conclude(metrics: Row | None, output: Path) -> None:
    if not metrics:
        return
    if not metrics["learnt"]:
        sys.exit(f"This run learnt nothing, and saved no model. {metrics['summary']}")
    say(f"{metrics['summary']}\nSaved {output / 'model'}")


def rehearse(run: Run, recipe: Recipe) -> None:
    short = trial.shortened(run)
    if is_leader():
        shutil.rmtree(short.flags.output, ignore_errors=True)
        short.flags.output.mkdir()
    try:
        metrics = train(short, recipe)
    finally:
        if is_leader():
            shutil.rmtree(short.flags.output, ignore_errors=True)
    if metrics:
        say(trial.report(run, metrics))
        if not metrics["learnt"]:
            sys.exit(f"But it learnt nothing. {metrics['summary']}")
