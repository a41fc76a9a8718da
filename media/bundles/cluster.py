"""Runs a recipe on several workers through Ray Train."""

import argparse
import os
import site
import sys
import tempfile
from collections.abc import Callable
from pathlib import Path
from types import ModuleType
from typing import Any

import huggingface_hub.constants
import torch


def keep_ray_private(home: Path) -> None:
    """Makes a Ray that starts here stay on loopback. Call before importing it."""
    # Even with usage statistics off, Ray asks cloud metadata addresses where it
    # runs, unless the home folder holds this file. So it gets a home that does.
    (home / "ray_bootstrap_config.yaml").write_text("{}")
    os.environ.update(
        HF_HOME=huggingface_hub.constants.HF_HOME,
        PYTHONUSERBASE=site.getuserbase(),
        HOME=str(home),
        USERPROFILE=str(home),
        RAY_USAGE_STATS_ENABLED="0",
        RAY_ENABLE_WINDOWS_OR_OSX_CLUSTER="0",
    )
    if sys.platform == "linux":
        os.environ.setdefault("GLOO_SOCKET_IFNAME", "lo")


def run_on_ray(
    work: Callable[[], None], flags: argparse.Namespace, needed: ModuleType
) -> None:
    """`work` travels with its data and the `needed` module: workers need no bundle."""
    workers, use_gpu = flags.ray_workers, not flags.cpu
    if use_gpu and not flags.ray_address and torch.cuda.device_count() < workers:
        sys.exit(f"There are not {workers} GPUs here. Add --cpu or --ray-address.")
    with tempfile.TemporaryDirectory() as home:
        if not flags.ray_address:
            keep_ray_private(Path(home))
        import ray.cloudpickle
        from ray.train import RunConfig, ScalingConfig
        from ray.train.torch import TorchTrainer

        if flags.ray_address:
            ray.init(flags.ray_address)
        else:
            # With TPUs ruled out, Ray asks no metadata address about them.
            ray.init(
                "local",
                include_dashboard=False,
                num_cpus=max(workers, os.cpu_count() or 1),
                resources={"TPU": 0},
            )
        try:
            pickler: Any = ray.cloudpickle
            pickler.register_pickle_by_value(needed)
            stored = ray.put(work)
            TorchTrainer(
                lambda: ray.get(stored)(),
                scaling_config=ScalingConfig(num_workers=workers, use_gpu=use_gpu),
                run_config=RunConfig(storage_path=str(flags.output / "ray")),
            ).fit()
        finally:
            ray.shutdown()
