"""Each PRM family's input, built as its authors' code builds it.

A layout gives a list of passes; a pass is its token ids and the positions that are read.
"""

from trl.experimental.prm import PRMTrainer

Passes = list[tuple[list[int], list[int]]]

QWEN_SYSTEM = "Please reason step by step, and put your final answer within \\boxed{}."


def qwen(tokenizer, problem: str, steps: list[str]) -> Passes:
    messages = [
        {"role": "system", "content": QWEN_SYSTEM},
        {"role": "user", "content": problem},
        {"role": "assistant", "content": "<extra_0>".join(steps) + "<extra_0>"},
    ]
    ids = tokenizer.encode(tokenizer.apply_chat_template(messages, tokenize=False))
    (tag,) = tokenizer.encode("<extra_0>")
    return [(ids, [at for at, id in enumerate(ids) if id == tag])]


def skywork(tokenizer, problem: str, steps: list[str]) -> Passes:
    ids, reads = tokenizer.encode((tokenizer.bos_token or "") + problem + "\n"), []
    for step in steps:
        for line in step.split("\n"):
            ids += tokenizer.encode(line) + tokenizer.encode("\n")[-1:]
        reads.append(len(ids) - 1)
    return [(ids, reads)]


def trl(tokenizer, problem: str, steps: list[str], separator: str = "\n") -> Passes:
    row = PRMTrainer.tokenize_row(
        {"prompt": problem, "completions": steps, "labels": [True] * len(steps)},
        tokenizer,
        step_separator=separator,
        max_length=None,
        max_completion_length=None,
        train_on_last_step_only=False,
        is_eval=False,
    )
    reads = [at for at, label in enumerate(row["labels"]) if label != -100]
    return [(row["input_ids"], reads)]


def math_shepherd(tokenizer, problem: str, steps: list[str]) -> Passes:
    lines = [
        f"{step} ки" if step.startswith("Step ") else f"Step {number}: {step} ки"
        for number, step in enumerate(steps, 1)
    ]
    prefixes = [
        tokenizer.encode(problem + " " + "\n".join(lines[:count]))
        for count in range(1, len(steps) + 1)
    ]
    return [(prefixes[-1], [len(ids) - 1 for ids in prefixes])]


def rlhflow(tokenizer, problem: str, steps: list[str]) -> Passes:
    messages, ids, reads = [], [], []
    for step in [f"{problem} {steps[0]}", *steps[1:]]:
        messages.append({"role": "user", "content": step})
        messages.append({"role": "assistant", "content": "+"})
        ids = tokenizer.apply_chat_template(messages, return_dict=False)
        reads.append(len(ids) - 3)
    return [(ids, reads)]


def lora_head(tokenizer, problem: str, steps: list[str]) -> Passes:
    passes = []
    for index, step in enumerate(steps):
        earlier = " ".join(steps[:index]).strip()
        lines = [
            f"Problem: {problem}",
            *([f"Previous steps: {earlier}"] if earlier else []),
            f"Current step: {step}",
            "Is this step correct?",
        ]
        ids = tokenizer.encode("\n".join(lines))
        passes.append((ids, [len(ids) - 1]))
    return passes
