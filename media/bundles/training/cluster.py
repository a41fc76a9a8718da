"""Finds the machines, and runs a recipe on them through Ray Train."""

import argparse
import os
import shutil
import site
import sys
import tempfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import huggingface_hub.constants
import torch

from . import base
from .run import Gpu, say

QUIET = {
    # With Ray's own print, the log gets the bytecode of what Datasets pickles.
    "RAY_TRAIN_ENABLE_PRINT_PATCH": "0",
    # Without a dashboard, Ray Train would say this every second.
    "RAY_DEDUP_LOGS_SKIP_REGEX": "State API may be temporarily unavailable",
}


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


def first_gpu() -> Gpu | None:
    if not torch.cuda.is_available():
        # Apple's or Intel's, of which less is known.
        other = torch.accelerator.current_accelerator(check_available=True)
        return Gpu(other.type, float("inf"), has_bf16=False) if other else None
    facts = torch.cuda.get_device_properties(0)
    has_bf16 = torch.cuda.is_bf16_supported(including_emulation=False)
    return Gpu(facts.name, facts.total_memory, has_bf16)


@contextmanager
def machines(flags: argparse.Namespace) -> Iterator[Gpu | None]:
    """Has Ray ready, if it is wanted, and gives the smallest GPU that will be used."""
    gpu = None if flags.cpu or flags.ray_address else first_gpu()
    if not flags.ray_workers or (flags.plan and not flags.ray_address):
        yield gpu
        return
    workers = flags.ray_workers
    if not (flags.cpu or flags.ray_address) and torch.cuda.device_count() < workers:
        sys.exit(f"There are not {workers} GPUs here. Add --cpu or --ray-address.")
    os.environ.update(QUIET)
    with tempfile.TemporaryDirectory() as home:
        if not flags.ray_address:
            keep_ray_private(Path(home))
        import ray.cloudpickle

        # The workers get this package with their task, and so need no bundle.
        pickler: Any = ray.cloudpickle
        pickler.register_pickle_by_value(sys.modules[__package__])
        if flags.ray_address:
            ray.init(flags.ray_address, runtime_env={"env_vars": QUIET})
        else:
            # With TPUs ruled out, Ray asks no metadata address about them.
            ray.init(
                "local",
                include_dashboard=False,
                num_cpus=max(workers, os.cpu_count() or 1),
                resources={"TPU": 0},
            )
        try:
            yield survey(flags) if flags.ray_address else gpu
        finally:
            ray.shutdown()


def ask_each_node(flags: argparse.Namespace, question: Callable[[], Any]) -> list[Any]:
    """Asks the nodes that could get a worker."""
    import ray
    from ray.util.scheduling_strategies import NodeAffinitySchedulingStrategy

    kind = "CPU" if flags.cpu else "GPU"
    nodes = [n for n in ray.nodes() if n["Alive"] and n["Resources"].get(kind)]
    # A process that has touched CUDA must not be kept for training.
    task: Any = ray.remote(num_cpus=0, max_calls=1)(question)
    places = [NodeAffinitySchedulingStrategy(n["NodeID"], soft=False) for n in nodes]
    return list(ray.get([task.options(scheduling_strategy=p).remote() for p in places]))


def survey(flags: argparse.Namespace) -> Gpu | None:
    import ray

    kind = "CPU" if flags.cpu else "GPU"
    if (there := int(ray.cluster_resources().get(kind, 0))) < flags.ray_workers:
        say(f"The cluster has {there} {kind}s. Training waits until it has enough.")
    if not flags.plan:
        share_files(flags)
    if flags.cpu:
        return None

    def any_gpu() -> Gpu | None:
        # Ray may hide the GPUs from a task that reserves none.
        os.environ.pop("CUDA_VISIBLE_DEVICES", None)
        return first_gpu()

    gpus = [gpu for gpu in ask_each_node(flags, any_gpu) if gpu]
    # A cluster that scales up on demand has none to show yet.
    unseen = Gpu("GPUs that are yet to start", float("inf"), has_bf16=True)
    return min(gpus, key=lambda gpu: gpu.memory, default=unseen)


def share_files(flags: argparse.Namespace) -> None:
    """Every node must see the output. A base that some cannot see is copied there."""
    output: Path = flags.output
    with tempfile.NamedTemporaryFile(dir=output) as sign:
        name = sign.name
        if not all(ask_each_node(flags, lambda: os.path.exists(name))):
            sys.exit(f"Not every node sees {output}. Give an --output that all share.")
    folder = flags.base
    if not Path(folder).is_dir():
        return
    own = base.identity(folder)
    seen = ask_each_node(flags, lambda: Path(folder).is_dir() and base.identity(folder))
    if seen and all(theirs == own for theirs in seen):
        return
    copy = output / f"base-{own.split()[-1]}"
    if not copy.is_dir():
        say(f"Not every node has {folder}, so it is copied to {copy}.")
        partial = output / "base.partial"
        shutil.rmtree(partial, ignore_errors=True)
        partial.mkdir()
        for file in filter(Path.is_file, Path(folder).iterdir()):
            shutil.copyfile(file, partial / file.name)
        partial.rename(copy)
    flags.base = str(copy)


def run_on_ray(flags: argparse.Namespace, work: Callable[[], None]) -> None:
    """`work` travels with its data."""
    import ray
    from ray.train import RunConfig, ScalingConfig
    from ray.train.torch import TorchTrainer

    stored = ray.put(work)
    scaling = ScalingConfig(num_workers=flags.ray_workers, use_gpu=not flags.cpu)
    TorchTrainer(
        lambda: ray.get(stored)(),
        scaling_config=scaling,
        run_config=RunConfig(storage_path=str(flags.output / "ray")),
    ).fit()
