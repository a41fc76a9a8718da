"""Writes a PRM of a published vision model's sizes with random weights, and pictures for it.

Usage: python vision_checkpoint.py FOLDER SHAPE TOKENIZER_FOLDER PICTURES
"""

import json
import shutil
import sys
from pathlib import Path
from typing import Any

import torch
import transformers
from PIL import Image
from safetensors.torch import save_file

PICTURE_SIDE = 448
# Those of the Qwen3 tokenizer, which stands in for each model's own.
MARKS = {
    "vision_start_token_id": 151652,
    "vision_end_token_id": 151653,
    "image_token_id": 151655,
}


def qwen2_vl() -> tuple[Any, dict[str, Any]]:
    text = {
        "vocab_size": 151936,
        "hidden_size": 1536,
        "intermediate_size": 8960,
        "num_hidden_layers": 28,
        "num_attention_heads": 12,
        "num_key_value_heads": 2,
    }
    config = transformers.Qwen2VLConfig(
        text_config=text,
        vision_config={"hidden_size": 1536},
        tie_word_embeddings=True,
        **MARKS,
    )
    return transformers.Qwen2VLForConditionalGeneration(config), {}


def qwen3_5() -> tuple[Any, dict[str, Any]]:
    text = {
        "hidden_size": 1024,
        "intermediate_size": 3584,
        "num_hidden_layers": 24,
        "num_attention_heads": 8,
        "num_key_value_heads": 2,
        "linear_num_value_heads": 16,
    }
    tower = {
        "depth": 12,
        "hidden_size": 768,
        "intermediate_size": 3072,
        "num_heads": 12,
        "out_hidden_size": 1024,
    }
    config = transformers.Qwen3_5Config(text_config=text, vision_config=tower, **MARKS)
    return transformers.Qwen3_5ForTokenClassification(config), {"patch_size": 16}


def main(path: str, shape: str, tokenizer: str, pictures: str) -> None:
    folder = Path(path)
    with torch.device("meta"):
        model, images = {"Qwen2-VL-2B": qwen2_vl, "Qwen3.5-0.8B": qwen3_5}[shape]()
    model.config.architectures = [type(model).__name__]
    model.config.save_pretrained(folder)
    (folder / "preprocessor_config.json").write_text(json.dumps(images))
    shutil.copy(Path(tokenizer, "tokenizer.json"), folder)
    (folder / "tokenizer_config.json").write_text(
        '{"tokenizer_class": "Qwen2Tokenizer"}'
    )

    # Stretches of one pool, since billions of fresh draws would take minutes.
    torch.manual_seed(0)
    pool = (0.02 * torch.randn(2**22)).bfloat16()
    tensors = {}
    for index, (name, tensor) in enumerate(model.named_parameters()):
        stretch = pool[index * 997 :]
        values = stretch.repeat(tensor.numel() // len(stretch) + 1)[: tensor.numel()]
        # Qwen3.5's norms add the 1 themselves.
        owner = type(model.get_submodule(name.rpartition(".")[0])).__name__
        is_scale = "Norm" in owner and owner != "Qwen3_5RMSNorm" and "weight" in name
        tensors[name] = (values + 1 if is_scale else values.clone()).view(tensor.shape)
    save_file(tensors, folder / "model.safetensors", metadata={"format": "pt"})
    for index in range(int(pictures)):
        noise = torch.randint(256, (PICTURE_SIDE, PICTURE_SIDE, 3), dtype=torch.uint8)
        Image.fromarray(noise.numpy()).save(folder / f"{index}.png")


if __name__ == "__main__":
    main(*sys.argv[1:])
