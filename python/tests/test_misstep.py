import asyncio
import json
import multiprocessing
import os
import pickle
import signal
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import misstep
import pandas
import pytest
from misstep import _child

ROOT = Path(__file__).parents[2]
RUN = ROOT / "test" / "fixtures" / "runs" / "trl-two-rewards"


def answer_of(number):
    return misstep.grade(f"So \\boxed{{{number}}}.", number)["answer"]


@pytest.fixture(scope="module")
def url():
    command = [
        "node",
        ROOT / "dist" / "cli.js",
        "serve",
        "--port",
        "0",
        "--json",
        "--token",
        "s",
        "--max-queue",
        "4",
    ]
    with subprocess.Popen(command, stdout=subprocess.PIPE) as server:
        yield json.loads(server.stdout.readline())["url"]
        server.terminate()


def test_keeps_unknown_apart_from_wrong():
    assert misstep.grade("So \\boxed{0.5}.", "\\frac{1}{2}") == {
        "answer": "0.5",
        "correct": True,
    }
    assert misstep.grade("So \\boxed{3}.", 2, problem="What is 1 + 1?") == {
        "answer": "3",
        "correct": False,
    }
    assert misstep.grade("I would rather not say.", "2")["correct"] is None
    assert (
        misstep.grade("\ud83d So \\boxed{12345678901234567891}.", 12345678901234567891)[
            "correct"
        ]
        is True
    )
    with pytest.raises(ValueError, match="cannot be read"):
        misstep.grade({"what": 1}, "2")


def test_gives_each_thread_and_task_its_own_answer():
    async def together():
        return await asyncio.gather(
            *(misstep.grade_async(f"\\boxed{{{n}}}", n) for n in range(50))
        )

    with ThreadPoolExecutor(16) as threads:
        assert list(threads.map(answer_of, range(300))) == [str(n) for n in range(300)]
    assert [grade["answer"] for grade in asyncio.run(together())] == [
        str(n) for n in range(50)
    ]


@pytest.mark.skipif(not hasattr(os, "fork"), reason="needs fork")
def test_works_in_parent_and_children_after_a_fork():
    answer_of(1)
    before = _child.current().process.pid
    with multiprocessing.get_context("fork").Pool(2) as pool:
        assert pool.map(answer_of, range(20)) == [str(n) for n in range(20)]
    assert (answer_of(7), _child.current().process.pid) == ("7", before)


def test_restarts_a_child_that_died_under_a_request():
    answer_of(1)
    child = _child.current()
    child.process.send_signal(signal.SIGSTOP)
    with ThreadPoolExecutor(1) as threads:
        waiting = threads.submit(answer_of, 5)
        while not child._waiting:
            time.sleep(0.01)
        child.process.kill()
        assert waiting.result() == "5"


def test_leaves_no_child_behind_when_it_is_killed():
    code = "import misstep, os; misstep.grade('1', '1'); os.kill(os.getpid(), 9)"
    # The child shares this pipe, so it closes only once the child has ended too.
    assert (
        subprocess.run(
            [sys.executable, "-c", code], capture_output=True, timeout=60, check=False
        ).returncode
        == -9
    )


def test_says_how_to_get_node(monkeypatch):
    monkeypatch.setenv("PATH", "")
    with pytest.raises(misstep.MisstepError, match="nodejs.org"):
        _child.find_node()


def test_is_a_reward_function_for_trl():
    logged = {}
    chat = [
        [{"role": "assistant", "content": text}]
        for text in ("\\boxed{2}", "\\boxed{3}", "No idea, sorry.")
    ]
    given = {
        "prompts": ["1 + 1?"] * 3,
        "completions": chat,
        "log_metric": logged.setdefault,
        "log_extra": logged.setdefault,
    }
    assert misstep.trl_reward(answer=[2, 2, 2], **given) == [1, 0, 0]
    assert logged == {"misstep/unknown": 1 / 3, "gold": ["2"] * 3}
    reward = pickle.loads(pickle.dumps(misstep.make_trl_reward("target", unknown=None)))
    assert reward(target=[2, 2, 2], **given) == [1, 0, None]
    with pytest.raises(ValueError, match="gold_column"):
        misstep.trl_reward(target=[2, 2, 2], **given)


def test_is_a_reward_function_for_verl():
    given = {
        "data_source": "gsm8k",
        "ground_truth": "2",
        "extra_info": None,
        "reward_router_address": None,
    }
    assert misstep.compute_score(solution_str="#### 2", **given) == {
        "score": 1,
        "acc": 1,
        "unknown": 0,
        "pred": "2",
    }
    assert (
        misstep.compute_score(solution_str="No idea, sorry.", unknown=0.25, **given)[
            "score"
        ]
        == 0.25
    )


def test_gives_rows_that_pandas_takes():
    steps = pandas.DataFrame(
        misstep.query(RUN, group_by="train_step", select="reward, errors")
    )
    assert steps["reward.mean"].round(2).tolist()[::14] == [0.59, 2.61]
    rows = [
        {"problem": "1 + 1?", "response": f"So \\boxed{{{n}}}.", "target": "2"}
        for n in (1, 2)
    ]
    assert misstep.query(rows, "correct", ["answer"], answer_key="target") == [
        {"row": 1, "sample": 0, "answer": "2"}
    ]
    with pytest.raises(ValueError, match='Did you mean "correct"'):
        misstep.query(RUN, "corect")


def test_a_server_gives_what_the_child_gives_even_when_its_queue_is_full(url):
    samples = [
        {"response": f"So \\boxed{{{n % 3}}}." if n % 5 else "Hm.", "gold": "1"}
        for n in range(300)
    ]
    with ThreadPoolExecutor(3) as threads:
        results = list(threads.map(misstep.Client(url, "s").grade_batch, [samples] * 3))
    assert results == [misstep.grade_batch(samples)] * 3
    with pytest.raises(misstep.MisstepError, match="401"):
        misstep.Client(url).grade_batch(samples)
