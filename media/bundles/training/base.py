"""The checkpoint that training starts from."""

import argparse
import hashlib
import json
import sys
from pathlib import Path
from typing import Any

from transformers import AutoConfig
from transformers.utils import cached_file

from .flags import FOLDER
from .run import Row

# Misstep reads this file of a checkpoint when it imports one.
NOTE_FILE = "misstep.json"
SAMPLES = 256


def locate(flags: argparse.Namespace, bundle: Row) -> str:
    """A folder's full path, or a Hub id. bundle.json's paths start at the bundle."""
    name: str = flags.base or bundle["base"]
    folder = (Path(name) if flags.base else FOLDER / name).resolve()
    if folder == flags.output / "model":
        sys.exit(f"Training would replace its own base, {folder}. Give a new --output.")
    if folder.is_dir():
        return str(folder)
    if name.startswith((".", "/")) or name.count("/") > 1:
        sys.exit(
            f"The base {folder} is not here. Copy it there, train it first if it comes"
            " from another bundle, or name another with --base."
        )
    return name


def config_of(base: str) -> Any:
    try:
        return AutoConfig.from_pretrained(base)
    except (OSError, ValueError) as error:
        sys.exit(f"Cannot open the base {base}: {error}")


def identity(base: str) -> str:
    """Stays when a folder is moved, and changes when its weights do."""
    if not Path(base).is_dir():
        return f"{base}@{getattr(config_of(base), '_commit_hash', None)}"
    digest = hashlib.sha256()
    folder = Path(base)
    for path in sorted([*folder.glob("*.safetensors"), *folder.glob("pytorch_*.bin")]):
        size = path.stat().st_size
        with path.open("rb") as weights:
            for sample in range(SAMPLES):
                weights.seek(size * sample // SAMPLES)
                digest.update(weights.read(4096))
    return f"weights {digest.hexdigest()[:12]}"


def trained_prompt(base: str) -> Row | None:
    """The prompt under which a bundle trained the base as a judge, if one did."""
    try:
        path = cached_file(base, NOTE_FILE)
    except OSError:
        return None
    try:
        note: Row = json.loads(Path(path).read_text(encoding="utf-8")) if path else {}
    except ValueError as error:
        sys.exit(f"{NOTE_FILE} of {base} is damaged: {error}")
    return note.get("judge_prompt")


def question_of(prompt: Row) -> list[str | None]:
    """What a judge reads around a pair."""
    compare = prompt["prompts"]["compare"]
    return [prompt["rubric"], compare.get("system"), compare["user"]]


def require_same_prompt(flags: argparse.Namespace, bundle: Row) -> None:
    """Reinforcement under a new prompt throws away what distillation taught."""
    new = bundle.get("judge_prompt")
    old = trained_prompt(flags.base) if new and not flags.new_prompt else None
    if old and new and question_of(old) != question_of(new):
        sys.exit(
            f"{flags.base} was trained as a judge under another prompt or rubric than"
            " this bundle's. Create the bundle again with that model as its --base,"
            " and no --style, --rubric or --prompt. To go on anyway, add --new-prompt."
        )
