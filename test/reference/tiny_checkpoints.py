"""Tiny random checkpoints, in the file layouts of the published ones.

Each function writes a folder and gives the model, in fp32 but with its weights rounded as stored.
"""

import json
from pathlib import Path

import tiny_tokenizers
import torch
import transformers
from peft import LoraConfig, get_peft_model
from safetensors.torch import save_file
from tiny_tokenizers import VOCABULARY, write_json
from torch import nn

HIDDEN = 64
SIZES = {
    "vocab_size": VOCABULARY,
    "hidden_size": HIDDEN,
    "intermediate_size": 96,
    "num_hidden_layers": 2,
    "num_attention_heads": 4,
    "num_key_value_heads": 2,
    "max_position_embeddings": 512,
    "bos_token_id": None,
    "eos_token_id": None,
}


def randomise(module: nn.Module, dtype: torch.dtype) -> nn.Module:
    """Larger than the usual start, so that every tensor matters and scores differ by step."""
    for name, tensor in module.named_parameters():
        values = torch.randn_like(tensor) * 0.15 + ("norm" in name)
        tensor.data = values.to(dtype).float()
    return module.eval()


def create(kind: str, task: str, dtype: torch.dtype, **settings) -> nn.Module:
    config = getattr(transformers, f"{kind}Config")(**SIZES | settings)
    return randomise(getattr(transformers, kind + task)(config), dtype)


def save(model: nn.Module, folder: Path, dtype: torch.dtype, **options) -> None:
    """Through a copy, since a cast would round the model's rotary frequencies too."""
    copy = type(model)(model.config)
    copy.load_state_dict(model.state_dict())
    copy.to(dtype).save_pretrained(folder, **options)
    model.config.dtype = torch.float32


def respell_config(folder: Path, **changes) -> None:
    """As transformers 4 wrote it: rope_theta and rope_scaling, not rope_parameters."""
    config = json.loads((folder / "config.json").read_text())
    rope = config.pop("rope_parameters")
    config["rope_theta"] = rope.pop("rope_theta")
    config["rope_scaling"] = None if rope["rope_type"] == "default" else rope
    write_json(folder / "config.json", config | changes)


def rope(kind: str = "default", **settings) -> dict:
    return {"rope_parameters": {"rope_type": kind, "rope_theta": 500.0, **settings}}


def qwen_prm(folder: Path) -> nn.Module:
    # Heads of 32, which is the smallest that vLLM runs.
    heads = {"num_attention_heads": 2, "num_key_value_heads": 1}
    model = create("Qwen2", "ForCausalLM", torch.bfloat16, **heads, **rope())
    head = nn.Sequential(nn.Linear(HIDDEN, HIDDEN), nn.ReLU(), nn.Linear(HIDDEN, 2))
    model.score = randomise(head, torch.bfloat16)
    model.config.save_pretrained(folder)
    respell_config(folder, architectures=["Qwen2ForProcessRewardModel"])
    tensors = {name: value.bfloat16() for name, value in model.state_dict().items()}
    shard_of = {
        name: f"model-0000{1 + index % 2}-of-00002.safetensors"
        for index, name in enumerate(tensors)
    }
    for shard in set(shard_of.values()):
        own = {name: tensors[name] for name in tensors if shard_of[name] == shard}
        save_file(own, folder / shard, metadata={"format": "pt"})
    index = {"metadata": {}, "weight_map": shard_of}
    write_json(folder / "model.safetensors.index.json", index)
    tiny_tokenizers.write_qwen(folder)
    return model


def skywork(folder: Path) -> nn.Module:
    model = create("Qwen2", "ForCausalLM", torch.float16, tie_word_embeddings=True)
    summary = randomise(nn.Linear(HIDDEN, 1), torch.float16)
    model.v_head = nn.ModuleDict({"summary": summary})
    model.config.save_pretrained(folder)
    respell_config(folder, architectures=["Qwen2ForRewardModel"])
    tensors = model.state_dict()
    del tensors["lm_head.weight"]
    for name in tensors:
        tensors[name] = tensors[name].half()
    torch.save(tensors, folder / "pytorch_model.bin")
    tiny_tokenizers.write_qwen(folder, slow=True, bos="<|endoftext|>")
    return model


def trl(folder: Path) -> nn.Module:
    settings = rope("linear", factor=2.0)
    model = create(
        "Qwen3", "ForTokenClassification", torch.float32, head_dim=32, **settings
    )
    save(model, folder, torch.float32)
    tiny_tokenizers.write_qwen(folder)
    return model


def mistral(folder: Path) -> nn.Module:
    model = create(
        "Mistral", "ForCausalLM", torch.float16, sliding_window=48, head_dim=32
    )
    save(model, folder, torch.float16, max_shard_size="150KB")
    tiny_tokenizers.write_mistral(folder)
    return model


def llama(folder: Path) -> nn.Module:
    settings = rope(
        "llama3",
        factor=8.0,
        low_freq_factor=1.0,
        high_freq_factor=4.0,
        original_max_position_embeddings=64,
    )
    model = create("Llama", "ForCausalLM", torch.bfloat16, **settings)
    save(model, folder, torch.bfloat16)
    respell_config(folder)
    tiny_tokenizers.write_llama(folder)
    return model


def qwen2(folder: Path) -> nn.Module:
    settings = rope("yarn", factor=4.0, original_max_position_embeddings=128)
    model = create("Qwen2", "ForCausalLM", torch.bfloat16, **settings)
    save(model, folder, torch.bfloat16)
    tiny_tokenizers.write_qwen(folder)
    return model


def qwen3(folder: Path) -> nn.Module:
    settings = {"head_dim": 32, "tie_word_embeddings": True, **rope()}
    model = create("Qwen3", "ForCausalLM", torch.bfloat16, **settings)
    save(model, folder, torch.bfloat16)
    tiny_tokenizers.write_qwen(folder)
    return model


def adapt(base: nn.Module, folder: Path, base_name: str, **settings) -> nn.Module:
    attention = ["q_proj", "k_proj", "v_proj", "o_proj"]
    model = get_peft_model(
        base, LoraConfig(r=4, lora_alpha=8, target_modules=attention, **settings)
    )
    for tensor in model.parameters():
        if tensor.requires_grad:
            tensor.data = torch.randn_like(tensor) * 0.15
    model.save_pretrained(folder, save_embedding_layers=False)
    (folder / "README.md").unlink()
    config = json.loads((folder / "adapter_config.json").read_text())
    changes = {"base_model_name_or_path": base_name, "target_modules": attention}
    write_json(folder / "adapter_config.json", config | changes)
    return model.eval()


def lora_head(folder: Path) -> nn.Module:
    base = transformers.AutoModelForCausalLM.from_pretrained(
        folder.parent / "qwen3", dtype=torch.float32
    )
    model = adapt(base, folder, "../qwen3", task_type="CAUSAL_LM")
    model.prm_head = randomise(nn.Linear(HIDDEN, 1), torch.bfloat16).bfloat16()
    torch.save(model.prm_head.state_dict(), folder / "prm_head.bin")
    model.prm_head.float()
    write_json(folder / "prm_head_config.json", {"hidden_size": HIDDEN})
    tiny_tokenizers.write_qwen(folder)
    return model


def trl_lora(folder: Path) -> nn.Module:
    """It has no tokenizer of its own, and a separator that is not the default."""
    base = transformers.AutoModelForTokenClassification.from_pretrained(
        folder.parent / "qwen2", dtype=torch.float32
    )
    settings = {"use_rslora": True, "alpha_pattern": {"v_proj": 2}}
    model = adapt(base, folder, "../qwen2", task_type="TOKEN_CLS", **settings)
    write_json(folder / "misstep.json", {"step_separator": "\n\n"})
    return model
