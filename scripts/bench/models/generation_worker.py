"""The generation benchmark's peer: llama.cpp, on random weights of a checkpoint's shape."""

import ctypes
import json
import os
import sys
from pathlib import Path

import gguf
import llama_cpp
import numpy as np
from clock import clock


def write_gguf(config: dict, path: Path) -> None:
    hidden, inner = config["hidden_size"], config["intermediate_size"]
    head = config["head_dim"]
    queries = config["num_attention_heads"] * head
    keys = config["num_key_value_heads"] * head
    writer = gguf.GGUFWriter(path, config["model_type"])
    writer.add_context_length(config["max_position_embeddings"])
    writer.add_embedding_length(hidden)
    writer.add_feed_forward_length(inner)
    writer.add_block_count(config["num_hidden_layers"])
    writer.add_head_count(config["num_attention_heads"])
    writer.add_head_count_kv(config["num_key_value_heads"])
    writer.add_key_length(head)
    writer.add_value_length(head)
    writer.add_layer_norm_rms_eps(config["rms_norm_eps"])
    writer.add_vocab_size(config["vocab_size"])
    writer.add_tokenizer_model("none")

    layer = {
        "attn_norm": (hidden,),
        "attn_q": (queries, hidden),
        "attn_k": (keys, hidden),
        "attn_v": (keys, hidden),
        "attn_output": (hidden, queries),
        "ffn_norm": (hidden,),
        "ffn_gate": (inner, hidden),
        "ffn_up": (inner, hidden),
        "ffn_down": (hidden, inner),
    }
    if config["model_type"] == "qwen3":
        layer |= {"attn_q_norm": (head,), "attn_k_norm": (head,)}
    shapes = {"token_embd": (config["vocab_size"], hidden), "output_norm": (hidden,)}
    for index in range(config["num_hidden_layers"]):
        shapes |= {f"blk.{index}.{name}": shape for name, shape in layer.items()}
    pool = np.random.default_rng(0).normal(0, 0.02, 1_000_003).astype(np.float16)
    for name, shape in shapes.items():
        is_norm = len(shape) == 1
        values = np.ones(shape, np.float32) if is_norm else np.resize(pool, shape)
        writer.add_tensor(f"{name}.weight", values)
    writer.write_header_to_file()
    writer.write_kv_data_to_file()
    writer.write_tensors_to_file()
    writer.close()


def quantised(checkpoint: Path, kind: str) -> Path:
    """By llama.cpp's own recipe for that kind."""
    whole, result = checkpoint / "f16.gguf", checkpoint / f"{kind}.gguf"
    if not whole.exists():
        write_gguf(json.loads((checkpoint / "config.json").read_text()), whole)
    settings = llama_cpp.llama_model_quantize_default_params()
    settings.ftype = getattr(llama_cpp, f"LLAMA_FTYPE_MOSTLY_{kind}")
    llama_cpp.llama_model_quantize(bytes(whole), bytes(result), ctypes.byref(settings))
    return result


def main(checkpoint: str, kind: str, context_length: str) -> None:
    llama_cpp._logger.set_verbose(False)
    llama_cpp.llama_backend_init()
    path = bytes(quantised(Path(checkpoint), kind))
    model = llama_cpp.llama_model_load_from_file(
        path, llama_cpp.llama_model_default_params()
    )
    settings = llama_cpp.llama_context_default_params()
    settings.n_ctx = settings.n_batch = int(context_length)
    settings.n_threads = settings.n_threads_batch = int(os.environ["MISSTEP_THREADS"])
    context = llama_cpp.llama_init_from_model(model, settings)
    size = llama_cpp.llama_vocab_n_tokens(llama_cpp.llama_model_get_vocab(model))

    def next_token(tokens: list[int]) -> int:
        array = (llama_cpp.llama_token * len(tokens))(*tokens)
        batch = llama_cpp.llama_batch_get_one(array, len(tokens))
        if llama_cpp.llama_decode(context, batch) != 0:
            raise RuntimeError("llama.cpp could not decode")
        logits = llama_cpp.llama_get_logits_ith(context, -1)
        return int(np.ctypeslib.as_array(logits, (size,)).argmax())

    token = 0
    for line in sys.stdin:
        request = json.loads(line)
        if request["prompt"]:
            llama_cpp.llama_memory_clear(llama_cpp.llama_get_memory(context), False)
        start = clock()
        token = next_token(request["prompt"] or [token])
        middle = clock()
        for _ in range(request["more"]):
            token = next_token([token])
        reply = {"prefill": middle - start, "decode": clock() - middle}
        print(json.dumps(reply), flush=True)


if __name__ == "__main__":
    main(*sys.argv[1:])
