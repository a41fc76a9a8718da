"""Resuming, but only the run that was begun."""

import hashlib
import json
import sys
from pathlib import Path

from . import base
from .flags import FOLDER
from .run import Row, Run, is_leader, say

SETTINGS_FILE = "settings.json"
VERSION = 1


def last_checkpoint(output: Path) -> Path | None:
    """The state file is written last, so a checkpoint without it was interrupted."""
    whole = [state.parent for state in output.glob("checkpoint-*/trainer_state.json")]
    return max(whole, key=step_of, default=None)


def step_of(checkpoint: Path) -> int:
    return int(checkpoint.name.rpartition("-")[2])


def data_digest(bundle: Row) -> str:
    digest = hashlib.sha256(json.dumps(bundle["domain_weights"]).encode())
    for name in ("train.jsonl", "validation.jsonl"):
        with (FOLDER / "data" / name).open("rb") as rows:
            digest.update(hashlib.file_digest(rows, "sha256").digest())
    return digest.hexdigest()[:12]


def fixed_settings(run: Run) -> Row:
    """What a checkpoint depends on, or would silently override."""
    names = ["full", "fsdp", "learning_rate", "schedule", "max_length"]
    names += ["rollouts", "reply_length"] if run.examples.rollouts else []
    return {
        "recipe": run.bundle["recipe"],
        "base": base.identity(run.flags.base),
        "data": data_digest(run.bundle),
        "seed": run.bundle["seed"],
        **{name: getattr(run.flags, name) for name in names},
        "precision": "bf16" if run.bf16 else "fp32",
        "workers": run.workers,
        # Not --batch-size, which may be lowered after running out of memory.
        "sequences_in_a_step": run.step_sequences,
    }


def claim_output(run: Run) -> None:
    """Refuses an output that holds another run, and records this one's settings."""
    output = run.flags.output
    fixed, checkpoint = fixed_settings(run), last_checkpoint(output)
    if checkpoint or (output / "model").exists():
        require_same(output, fixed, run)
    if checkpoint:
        # Counted in epochs, the trainer's steps may be a few more than the plan's.
        if 0 < run.flags.max_steps < step_of(checkpoint):
            sys.exit(f"{checkpoint} is past this run's {run.steps} steps already.")
        say(f"Resuming from {checkpoint}. Delete {output} to start anew.")
    if is_leader():
        record = {"version": VERSION, "base_name": run.flags.base, "fixed": fixed}
        partial = output / f"{SETTINGS_FILE}.partial"
        partial.write_text(json.dumps(record, indent=2))
        partial.replace(output / SETTINGS_FILE)


def require_same(output: Path, fixed: Row, run: Run) -> None:
    way_out = "give a new --output, or delete that folder to start anew."
    try:
        record = json.loads((output / SETTINGS_FILE).read_text())
    except (OSError, ValueError):
        sys.exit(f"{output} holds a run whose settings are not known: {way_out}")
    if record["version"] > VERSION:
        sys.exit(f"{output} holds a run of a newer script: {way_out}")
    changes = [
        f"  base: was {record['base_name']} ({old}), is {run.flags.base} ({new})"
        if name == "base"
        else f"  {name.replace('_', ' ')}: was {old}, is {new}"
        for name, new in fixed.items()
        if (old := record["fixed"].get(name)) != new
    ]
    if changes:
        heading = f"{output} holds a run with other settings:"
        sys.exit("\n".join([heading, *changes, f"Change them back, {way_out}"]))
