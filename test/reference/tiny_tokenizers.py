"""Small tokenizers with the pipelines of the real ones: Qwen's, Llama 3's and Mistral's."""

import io
import json
from pathlib import Path

import sentencepiece
from cases import CORPUS
from tokenizers import Regex, Tokenizer, decoders, models, normalizers, processors
from tokenizers.pre_tokenizers import ByteLevel, Sequence, Split
from tokenizers.trainers import BpeTrainer

VOCABULARY = 448
WORDS = (
    r"(?i:'s|'t|'re|'ve|'m|'ll|'d)|[^\r\n\p{L}\p{N}]?\p{L}+|\p{N}DIGITS"
    r"| ?[^\s\p{L}\p{N}]+[\r\n]*|\s*[\r\n]+|\s+(?!\S)|\s+"
)
CHAT_ML = (
    "{% for m in messages %}<|im_start|>{{ m.role }}\n{{ m.content }}<|im_end|>\n"
    "{% endfor %}{% if add_generation_prompt %}<|im_start|>assistant\n{% endif %}"
)
LLAMA_CHAT = (
    "{{ bos_token }}{% for m in messages %}<|start_header_id|>{{ m.role }}"
    "<|end_header_id|>\n\n{{ m.content | trim }}<|eot_id|>{% endfor %}"
    "{% if add_generation_prompt %}<|start_header_id|>assistant<|end_header_id|>"
    "{{ '\n\n' }}{% endif %}"
)
MISTRAL_CHAT = (
    "{{ bos_token }}{% for m in messages %}{% if m.role == 'user' %}"
    "[INST] {{ m.content }} [/INST]{% elif m.role == 'assistant' %}"
    "{{ m.content + eos_token }}{% else %}{{ raise_exception('no such role') }}"
    "{% endif %}{% endfor %}"
)


def write_json(path: Path, content: object) -> None:
    path.write_text(json.dumps(content, ensure_ascii=False) + "\n", encoding="utf-8")


def byte_level(digits: str) -> Tokenizer:
    tokenizer = Tokenizer(models.BPE())
    words = Split(Regex(WORDS.replace("DIGITS", digits)), "isolated")
    as_bytes = ByteLevel(add_prefix_space=False, use_regex=False)
    tokenizer.pre_tokenizer = Sequence([words, as_bytes])
    tokenizer.decoder = decoders.ByteLevel()
    trainer = BpeTrainer(
        vocab_size=VOCABULARY - 16,
        initial_alphabet=ByteLevel.alphabet(),
        show_progress=False,
    )
    tokenizer.train_from_iterator(CORPUS, trainer)
    return tokenizer


def write_qwen(folder: Path, *, slow: bool = False, bos: str | None = None) -> None:
    """With `slow`, as vocab.json and merges.txt instead of tokenizer.json."""
    tokenizer = byte_level("")
    tokenizer.normalizer = normalizers.NFC()
    tokenizer.add_special_tokens(
        ["<|endoftext|>", "<|im_start|>", "<|im_end|>", "<extra_0>"]
    )
    tokenizer.add_tokens(["<think>", "</think>"])
    if slow:
        tokenizer.model.save(str(folder))
    else:
        tokenizer.save(str(folder / "tokenizer.json"), pretty=False)
    added = tokenizer.get_added_tokens_decoder()
    settings = {
        "tokenizer_class": "Qwen2Tokenizer",
        "bos_token": bos,
        "eos_token": "<|im_end|>",
        "chat_template": CHAT_ML,
        "added_tokens_decoder": {id: added[id].__getstate__() for id in sorted(added)},
    }
    write_json(folder / "tokenizer_config.json", settings)


def write_llama(folder: Path) -> None:
    tokenizer = byte_level("{1,3}")
    bos = "<|begin_of_text|>"
    tokenizer.add_special_tokens(
        [bos, "<|start_header_id|>", "<|end_header_id|>", "<|eot_id|>"]
    )
    tokenizer.post_processor = processors.TemplateProcessing(
        single=f"{bos} $A", special_tokens=[(bos, tokenizer.token_to_id(bos))]
    )
    tokenizer.save(str(folder / "tokenizer.json"), pretty=False)
    settings = {
        "tokenizer_class": "PreTrainedTokenizerFast",
        "bos_token": bos,
        "eos_token": "<|eot_id|>",
    }
    write_json(folder / "tokenizer_config.json", settings)
    (folder / "chat_template.jinja").write_text(LLAMA_CHAT, encoding="utf-8")


def write_mistral(folder: Path) -> None:
    """Only SentencePiece's own file, as the oldest checkpoints have it."""
    model = io.BytesIO()
    sentencepiece.SentencePieceTrainer.train(
        sentence_iterator=iter(CORPUS + ["ки + -"] * 50),
        model_writer=model,
        model_type="bpe",
        vocab_size=VOCABULARY,
        byte_fallback=True,
        split_digits=True,
        normalization_rule_name="identity",
        remove_extra_whitespaces=False,
        minloglevel=2,
    )
    (folder / "tokenizer.model").write_bytes(model.getvalue())
    settings = {
        "tokenizer_class": "LlamaTokenizer",
        "add_bos_token": True,
        "bos_token": {"__type": "AddedToken", "content": "<s>"},
        "eos_token": "</s>",
        "chat_template": MISTRAL_CHAT,
    }
    write_json(folder / "tokenizer_config.json", settings)
