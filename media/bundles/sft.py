"""Fine-tunes a chat model, with packed sequences and loss on the response alone."""

from typing import Any

from transformers import AutoTokenizer
from trl.trainer.sft_config import SFTConfig
from trl.trainer.sft_trainer import SFTTrainer

# isort: split
import launch
from launch import Row, Run


def make_trainer(run: Run) -> SFTTrainer:
    tokenizer: Any = AutoTokenizer.from_pretrained(run.flags.base)

    def whole(row: Row) -> list[Row]:
        return list(row["prompt"] + row["completion"])

    launch.keep_what_fits(run, tokenizer, whole)
    return SFTTrainer(
        model=run.flags.base,
        args=SFTConfig(
            **launch.training_settings(run),
            model_init_kwargs={"dtype": launch.dtype(run)},
            max_length=run.flags.max_length,
            packing=True,
            completion_only_loss=True,
        ),
        train_dataset=launch.dataset(run.train),
        eval_dataset=launch.dataset(run.validation),
        processing_class=tokenizer,
        peft_config=launch.chat_lora(run),
    )


if __name__ == "__main__":
    flags = launch.parser(learning_rate=1e-4, max_length=4096)
    flags.add_argument("--full", action="store_true", help="all weights, not LoRA")
    launch.main(flags, make_trainer)
