"""Exports the tiny Qwen3 with ONNX Runtime's own builder, in the onnx-community layout.

Usage: python test/reference/ready_export.py (after generate.py)
"""

import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

import onnx

FIXTURES = Path(__file__).parents[1] / "fixtures" / "models"
SOURCE, EXPORT = FIXTURES / "qwen3", FIXTURES / "ready-export"
VARIANTS = {"model": ("fp32", "cpu"), "model_fp16": ("fp16", "dml")}


def export(name: str, precision: str, device: str) -> None:
    with tempfile.TemporaryDirectory() as built:
        builder = [sys.executable, "-m", "onnxruntime_genai.models.builder"]
        places = ["-i", str(SOURCE), "-o", built, "-c", f"{built}/cache"]
        options = ["-p", precision, "-e", device, "--extra_options", "hf_token=false"]
        subprocess.run([*builder, *places, *options], check=True)
        onnx.save(
            onnx.load(f"{built}/model.onnx"),
            EXPORT / "onnx" / f"{name}.onnx",
            save_as_external_data=True,
            location=f"{name}.onnx_data",
        )


def main() -> None:
    shutil.rmtree(EXPORT, ignore_errors=True)
    shutil.copytree(SOURCE, EXPORT, ignore=shutil.ignore_patterns("*.safetensors"))
    (EXPORT / "onnx").mkdir()
    for name, (precision, device) in VARIANTS.items():
        export(name, precision, device)


if __name__ == "__main__":
    main()
