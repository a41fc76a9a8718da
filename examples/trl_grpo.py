"""Trains a small model with GRPO and Misstep's reward: python examples/trl_grpo.py OUTPUT [STEPS]

Then see what was rewarded with: misstep report OUTPUT/completions
"""

import sys

import misstep
import torch
from peft import LoraConfig
from trl import GRPOConfig, GRPOTrainer

from datasets import Dataset

output, *steps = sys.argv[1:]
sums = [(a, b) for a in range(6, 20, 2) for b in range(3, 12, 2)]
rows = [
    {
        "prompt": [{"role": "user", "content": f"What is {a} + {b}?"}],
        "answer": str(a + b),
    }
    for a, b in sums
]

GRPOTrainer(
    model="HuggingFaceTB/SmolLM2-135M-Instruct",
    reward_funcs=[misstep.trl_reward],
    train_dataset=Dataset.from_list(rows),
    peft_config=LoraConfig(r=8, target_modules="all-linear"),
    args=GRPOConfig(
        output_dir=output,
        max_steps=int(steps[0]) if steps else 15,
        per_device_train_batch_size=8,
        num_generations=4,
        max_completion_length=32,
        learning_rate=1e-3,
        logging_steps=1,
        log_completions=True,
        save_strategy="no",
        report_to="none",
        gradient_checkpointing=False,
        use_cpu=not torch.cuda.is_available(),
        bf16=torch.cuda.is_available(),
    ),
).train()
