"""The file that verl's `custom_reward_function.path` names."""

from misstep import compute_score

__all__ = ["compute_score"]
