"""Grades final answers, gives rewards to TRL and verl, and queries datasets of model responses."""

from ._client import Client, grade, grade_async, grade_batch, query
from ._rewards import compute_score, make_trl_reward, trl_reward
from ._types import Grade, MisstepError, Sample, Score

__version__ = "0.3.0"

__all__ = [
    "Client",
    "Grade",
    "MisstepError",
    "Sample",
    "Score",
    "compute_score",
    "grade",
    "grade_async",
    "grade_batch",
    "make_trl_reward",
    "query",
    "trl_reward",
]
