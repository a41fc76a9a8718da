"""Builds the JavaScript that the package carries. A source distribution has it already."""

import shutil
import subprocess
from pathlib import Path
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface


class JavaScriptHook(BuildHookInterface):
    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        repository = Path(self.root).parent
        if not (repository / "scripts" / "build-python.ts").exists():
            return
        npm = shutil.which("npm")
        if npm is None:
            raise RuntimeError(
                "Building Misstep from source needs Node.js 20 or newer, with npm. "
                "Get it from https://nodejs.org, or with: conda install -c conda-forge nodejs"
            )
        subprocess.run([npm, "run", "build:python"], cwd=repository, check=True)
