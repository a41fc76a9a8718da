"""Tiny random checkpoints of the vision and hybrid architectures, with the published ones' features switched on."""

import json
from pathlib import Path

import tiny_tokenizers
import torch
import transformers
from safetensors.torch import save_file
from tiny_checkpoints import SIZES, create, randomise, save
from tiny_tokenizers import VOCABULARY, write_json
from tokenizers import Tokenizer
from torch import nn

MARKS = ["<|vision_start|>", "<|vision_end|>", "<|image_pad|>", "<|video_pad|>"]
# As the published ones: a turn is a text or a list of parts, and there is a stock system turn.
CHAT = (
    "{% if messages[0].role != 'system' %}<|im_start|>system\nYou are a helpful assistant.<|im_end|>\n{% endif %}"
    "{% for m in messages %}<|im_start|>{{ m.role }}\n{% if m.content is string %}{{ m.content }}{% else %}"
    "{% for part in m.content %}{{ part.text if part.type == 'text' else '<|vision_start|><|image_pad|><|vision_end|>' }}"
    "{% endfor %}{% endif %}<|im_end|>\n{% endfor %}{% if add_generation_prompt %}<|im_start|>assistant\n{% endif %}"
)
TEXT = SIZES | {"max_position_embeddings": 2048}
HALVES = {"image_mean": [0.5] * 3, "image_std": [0.5] * 3}
QWEN3_TOWER = {
    "depth": 3,
    "hidden_size": 32,
    "intermediate_size": 44,
    "num_heads": 2,
    "out_hidden_size": 64,
    "num_position_embeddings": 25,
}
QWEN3_IMAGES = {
    "patch_size": 16,
    "size": {"shortest_edge": 4 * 32**2, "longest_edge": 30 * 32**2},
    **HALVES,
}
QWEN2_IMAGES = {"min_pixels": 4 * 28**2, "max_pixels": 400 * 28**2}


def rope(sections: list[int], **more) -> dict:
    settings = {"rope_type": "default", "rope_theta": 500.0, "mrope_section": sections}
    return {"rope_parameters": settings | more}


QWEN3_5_TEXT = TEXT | {
    "num_hidden_layers": 4,
    "intermediate_size": 64,
    "num_attention_heads": 2,
    "num_key_value_heads": 1,
    "head_dim": 64,
    "linear_num_key_heads": 2,
    "linear_num_value_heads": 4,
    "linear_key_head_dim": 16,
    "linear_value_head_dim": 8,
    **rope([3, 3, 2], mrope_interleaved=True, partial_rotary_factor=0.25),
}


def write_tokenizer(folder: Path) -> dict:
    """Gives what config.json must say of it."""
    tiny_tokenizers.write_qwen(folder)
    tokenizer = Tokenizer.from_file(str(folder / "tokenizer.json"))
    tokenizer.add_special_tokens(MARKS)
    tokenizer.save(str(folder / "tokenizer.json"), pretty=False)
    settings = {"tokenizer_class": "Qwen2Tokenizer", "eos_token": "<|im_end|>"}
    write_json(folder / "tokenizer_config.json", settings | {"chat_template": CHAT})
    names = ["vision_start", "vision_end", "image", "video"]
    ids = map(tokenizer.token_to_id, MARKS)
    return {f"{name}_token_id": id for name, id in zip(names, ids, strict=True)}


def build(folder, name, text, tower, images, task="ForConditionalGeneration", **more):
    config = getattr(transformers, f"{name}Config")(
        text_config=text, vision_config=tower, **write_tokenizer(folder), **more
    )
    model = randomise(getattr(transformers, name + task)(config), torch.bfloat16)
    for key, tensor in model.named_parameters():
        # Slow decay, so that the state carries far; and patches that do not drown their positions.
        if key.endswith("A_log"):
            tensor.data = (tensor.data * 4 - 3).bfloat16().float()
        if "patch_embed.proj.weight" in key:
            tensor.data /= 4
        if (
            name == "Qwen3_5"
            and "norm" in key
            and "visual" not in key
            and "linear_attn" not in key
        ):
            tensor.data = (tensor.data - 1).bfloat16().float()
    save(model, folder, torch.bfloat16)
    write_json(folder / "preprocessor_config.json", images)
    return model


def as_published_in_2024(model: nn.Module, folder: Path) -> None:
    """A flat config.json, and tensors without the later `language_model`."""
    config = json.loads((folder / "config.json").read_text())
    text = config.pop("text_config")
    settings = text.pop("rope_parameters")
    scaling = {"type": "mrope", "mrope_section": settings["mrope_section"]}
    old = {"rope_theta": settings["rope_theta"], "rope_scaling": scaling}
    del config["vision_config"]["rope_parameters"]
    write_json(folder / "config.json", text | config | old)
    tensors = {
        name.replace("language_model.", "").replace(
            "model.visual", "visual"
        ): value.bfloat16()
        for name, value in model.state_dict().items()
        if name != "lm_head.weight" or not config["tie_word_embeddings"]
    }
    save_file(tensors, folder / "model.safetensors", metadata={"format": "pt"})


def qwen2_vl(folder: Path) -> nn.Module:
    tower = {
        "depth": 2,
        "embed_dim": 32,
        "hidden_size": 64,
        "num_heads": 2,
        "mlp_ratio": 2,
    }
    model = build(
        folder,
        "Qwen2VL",
        TEXT | rope([2, 3, 3]),
        tower,
        QWEN2_IMAGES,
        tie_word_embeddings=True,
    )
    as_published_in_2024(model, folder)
    model.LN = nn.Linear(VOCABULARY, 1)
    model.LN.weight.data = torch.randn(1, VOCABULARY) * 0.05
    torch.save(model.LN.state_dict(), folder.parent / "LN_weights.pt")
    return model


def qwen2_5_vl(folder: Path) -> nn.Module:
    tower = {
        "depth": 3,
        "hidden_size": 32,
        "intermediate_size": 44,
        "num_heads": 2,
        "out_hidden_size": 64,
        "window_size": 112,
        "fullatt_block_indexes": [1],
    }
    return build(folder, "Qwen2_5_VL", TEXT | rope([2, 3, 3]), tower, QWEN2_IMAGES)


def qwen3_vl(folder: Path) -> nn.Module:
    text = (
        TEXT
        | {"num_hidden_layers": 3, "intermediate_size": 64, "head_dim": 16}
        | rope([4, 2, 2], mrope_interleaved=True)
    )
    tower = QWEN3_TOWER | {"deepstack_visual_indexes": [0, 1]}
    return build(folder, "Qwen3VL", text, tower, QWEN3_IMAGES, tie_word_embeddings=True)


def qwen3_5(folder: Path) -> nn.Module:
    return build(
        folder,
        "Qwen3_5",
        QWEN3_5_TEXT,
        QWEN3_TOWER | {"depth": 1},
        QWEN3_IMAGES,
        tie_word_embeddings=True,
    )


def qwen3_5_prm(folder: Path) -> nn.Module:
    # As the 0.8B model, it has as many key heads as value heads.
    text = QWEN3_5_TEXT | {"linear_num_key_heads": 4, "linear_key_head_dim": 8}
    return build(
        folder,
        "Qwen3_5",
        text,
        QWEN3_TOWER | {"depth": 1},
        QWEN3_IMAGES,
        "ForTokenClassification",
    )


def outcome(folder: Path) -> nn.Module:
    """It pads with the token that ends a turn, so that is not where its score is read."""
    tiny_tokenizers.write_llama(folder)
    pad = Tokenizer.from_file(str(folder / "tokenizer.json")).token_to_id("<|eot_id|>")
    model = create(
        "Llama",
        "ForSequenceClassification",
        torch.bfloat16,
        num_labels=1,
        pad_token_id=pad,
    )
    save(model, folder, torch.bfloat16)
    return model
