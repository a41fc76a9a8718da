"""Records what ppi-python 0.2 gives on seeded data, for the tests of `misstep estimate`.

Usage: python test/reference/ppi_values.py test/fixtures/ppi-values.json
"""

import json
import sys
from pathlib import Path

import numpy as np
from ppi_py import ppi_mean_ci, ppi_mean_pointestimate

SAMPLES, LABELS = 3000, 600


def case(
    rate: float, accuracy: float, random: np.random.Generator
) -> dict[str, object]:
    truth = random.random(SAMPLES) < rate
    judge = np.where(random.random(SAMPLES) < accuracy, truth, ~truth).astype(float)
    data = truth[:LABELS].astype(float), judge[:LABELS], judge[LABELS:]
    # Misstep weighs the judge's mean on all samples, and ppi-python that on the unlabelled ones.
    weight = np.polyfit(data[1], data[0], 1)[0] * (1 - LABELS / SAMPLES)
    low, high = ppi_mean_ci(*data, alpha=0.05)
    return {
        "judge": "".join(str(int(value)) for value in judge),
        "truth": "".join(str(int(value)) for value in data[0]),
        "at_our_weight": ppi_mean_pointestimate(*data, lam=weight).item(),
        "estimate": ppi_mean_pointestimate(*data).item(),
        "low": low.item(),
        "high": high.item(),
    }


if __name__ == "__main__":
    generator = np.random.default_rng(0)
    cases = [
        case(*setting, generator) for setting in [(0.3, 0.95), (0.1, 0.8), (0.5, 0.55)]
    ]
    Path(sys.argv[1]).write_text(json.dumps(cases, indent=2) + "\n", encoding="utf-8")
