"""Grades and queries from Python: python examples/grade.py RUN"""

import sys

import misstep
import pandas

print(
    misstep.grade(
        "Half of them are left, so the answer is \\boxed{0.5}.", gold="\\frac{1}{2}"
    )
)
steps = pandas.DataFrame(
    misstep.query(sys.argv[1], group_by="train_step", select="correct,reward")
)
print(steps[["train_step", "correct.mean", "reward.mean"]].tail(3))
