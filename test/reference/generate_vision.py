"""Writes test/fixtures/vision: pictures, tiny vision, hybrid and outcome models, and what transformers makes of them.

Usage: python test/reference/generate_vision.py
"""

import hashlib
import json
import shutil
from pathlib import Path

import numpy as np
import torch
import vision_checkpoints
from cases import SOLUTIONS
from pictures import write_pictures
from PIL import Image, ImageOps
from tiny_tokenizers import write_json
from transformers import AutoTokenizer, Qwen2VLImageProcessorPil
from transformers.image_transforms import convert_to_rgb
from transformers.models.qwen2_vl.image_processing_pil_qwen2_vl import smart_resize

FIXTURES = Path(__file__).parents[1] / "fixtures" / "vision"
PICTURES = FIXTURES / "pictures"
SHOWN = [["photo.jpg"], ["halves.png", "large.jpg"], []]
CASES = [case | {"images": names} for case, names in zip(SOLUTIONS, SHOWN, strict=True)]
SYSTEM = "Answer + or - to each step."
PAD = "<|image_pad|>"
NEW_TOKENS = 16


class Reference:
    """A checkpoint with its processor, which transformers cannot put together without torchvision."""

    def __init__(self, name: str):
        folder = FIXTURES / name
        folder.mkdir()
        self.model = getattr(vision_checkpoints, name.replace("-", "_"))(folder)
        self.tokenizer = AutoTokenizer.from_pretrained(folder)
        settings = folder / "preprocessor_config.json"
        self.settings = json.loads(settings.read_text()) if settings.exists() else {}

    def inputs(self, ids: list[int], images: list, **limits) -> dict:
        if not images:
            return {"input_ids": torch.tensor([ids])}
        processor = Qwen2VLImageProcessorPil(**self.settings | limits)
        seen = dict(processor(images=images, return_tensors="pt"))
        counts = iter((seen["image_grid_thw"].prod(-1) // 4).tolist())
        pad = self.model.config.image_token_id
        ids = torch.tensor(
            [[id for id in ids for _ in range(next(counts) if id == pad else 1)]]
        )
        return seen | {"input_ids": ids, "mm_token_type_ids": (ids == pad).int()}

    def chat(self, messages: list[dict], images: list, **limits) -> dict:
        ids = self.tokenizer.apply_chat_template(
            messages, add_generation_prompt=True, return_dict=False
        )
        return self.inputs(ids, images, **limits)

    def ids_of(self, inputs: dict) -> list[int]:
        """With -1 for each token of an image."""
        pad = self.model.config.image_token_id
        return [-1 if id == pad else id for id in inputs["input_ids"][0].tolist()]


def load_image(path: Path) -> Image.Image:
    upright = ImageOps.exif_transpose(Image.open(path))
    return Image.fromarray(convert_to_rgb(upright, return_numpy=True))


def pictures_of(case: dict) -> list:
    return [load_image(PICTURES / name) for name in case["images"]]


def turn(text: str, images: list) -> dict:
    parts = [{"type": "image"} for _ in images] + [{"type": "text", "text": text}]
    return {"role": "user", "content": parts}


def fitted(image: Image.Image) -> Image.Image:
    """As qwen-vl-utils loads an image."""
    height, width = smart_resize(
        image.height, image.width, 28, 4 * 28**2, 16384 * 28**2
    )
    return image.resize((width, height))


def within_512(image: Image.Image) -> Image.Image:
    scale = 512 / max(image.size)
    size = [int(side * scale) for side in image.size]
    return image.resize(size, Image.Resampling.LANCZOS) if scale < 1 else image


def dreamprm(reference: Reference, case: dict) -> dict:
    images = [within_512(fitted(image)) for image in pictures_of(case)]
    scores = []
    for count in range(1, len(case["steps"]) + 1):
        text = "\n\n".join([case["problem"], *case["steps"][:count]])
        inputs = reference.chat([turn(text, images)], images)
        logits = reference.model(**inputs).logits[0, -1]
        scores.append(reference.model.LN(logits).sigmoid().item())
    return {"ids": reference.ids_of(inputs), "scores": scores}


def qwen_vl(reference: Reference, case: dict) -> dict:
    images = [fitted(image) for image in pictures_of(case)]
    first, *later = case["steps"]
    opening = f"### Question:\n{case['problem']}\n\n### Solution Process:\n{first}"
    signs = [reference.tokenizer.encode(sign)[0] for sign in "+-"]
    messages, scores = [{"role": "system", "content": SYSTEM}], []
    for asking in [turn(opening, images), *(turn(step, []) for step in later)]:
        messages.append(asking)
        inputs = reference.chat(
            messages, images, min_pixels=256 * 28**2, max_pixels=1280 * 28**2
        )
        scores.append(
            reference.model(**inputs).logits[0, -1, signs].softmax(-1)[0].item()
        )
        messages.append({"role": "assistant", "content": "+"})
    return {"ids": reference.ids_of(inputs), "scores": scores}


def trl(reference: Reference, case: dict) -> dict:
    marks = f"<|vision_start|>{PAD}<|vision_end|>" * len(case["images"])
    encode = reference.tokenizer.encode
    ids, reads = encode(marks + case["problem"]), []
    for step in case["steps"]:
        ids += encode(step) + encode("\n")
        reads.append(len(ids) - 1)
    inputs = reference.inputs(ids, pictures_of(case))
    from_end = [position - len(ids) for position in reads]
    scores = reference.model(**inputs).logits[0, from_end].softmax(-1)[:, 1]
    return {"ids": reference.ids_of(inputs), "scores": scores.tolist()}


def outcome(reference: Reference, case: dict) -> float:
    response = {"role": "assistant", "content": "\n".join(case["steps"])}
    chat = [{"role": "user", "content": case["problem"]}, response]
    ids = reference.tokenizer.apply_chat_template(chat, return_dict=False)
    return reference.model(torch.tensor([ids])).logits.sigmoid().item()


def reply(reference: Reference, case: dict) -> dict:
    images = pictures_of(case)
    inputs = reference.chat([turn(case["problem"], images)], images)
    end = reference.tokenizer.eos_token_id
    ids = reference.model.generate(
        **inputs, do_sample=False, max_new_tokens=NEW_TOKENS, eos_token_id=end
    )
    tokens = ids[0, inputs["input_ids"].shape[1] :].tolist()
    # A random model's greedy tokens hardly depend on the image, and its logits do.
    logits = reference.model(**inputs).logits[0, -1, :32].tolist()
    return {"ids": reference.ids_of(inputs), "tokens": tokens, "logits": logits}


def reasonflux(case: dict) -> list[int]:
    tokenizer = AutoTokenizer.from_pretrained(FIXTURES / "qwen2-vl")
    response = {
        "role": "assistant",
        "content": "<extra_0>".join(case["steps"]) + "<extra_0>",
    }
    chat = [{"role": "user", "content": case["problem"]}, response]
    # Without the end of the turn, which follows the last read.
    return tokenizer.apply_chat_template(chat, return_dict=False)[:-2]


def digest(values: np.ndarray) -> str:
    return hashlib.sha256(np.ascontiguousarray(values).tobytes()).hexdigest()[:16]


def picture(path: Path) -> dict:
    image = load_image(path)
    processor = Qwen2VLImageProcessorPil(
        **vision_checkpoints.QWEN2_IMAGES | {"max_pixels": 30 * 28**2}
    )
    frames = processor(images=[image], return_tensors="np")["pixel_values"].reshape(
        -1, 3, 2, 14 * 14
    )
    return {
        "name": path.name,
        "size": image.size,
        "pixels": digest(np.array(image)),
        "values": digest(frames[:, :, 0]),
    }


@torch.no_grad()
def main() -> None:
    shutil.rmtree(FIXTURES, ignore_errors=True)
    FIXTURES.mkdir()
    write_pictures(PICTURES)
    torch.manual_seed(0)
    chat_models = ["qwen2-vl", "qwen2-5-vl", "qwen3-vl", "qwen3-5"]
    made = {name: Reference(name) for name in [*chat_models, "qwen3-5-prm", "outcome"]}
    prms = {
        "dreamprm": (dreamprm, "qwen2-vl"),
        "qwen-vl": (qwen_vl, "qwen2-5-vl"),
        "trl": (trl, "qwen3-5-prm"),
    }
    expected = {
        "pictures": [picture(path) for path in sorted(PICTURES.iterdir())],
        "cases": CASES,
        "system": SYSTEM,
        "replies": {
            name: [reply(made[name], case) for case in CASES] for name in chat_models
        },
        "prms": {
            family: [score(made[name], case) for case in CASES]
            for family, (score, name) in prms.items()
        },
        "outcome": [outcome(made["outcome"], case) for case in CASES],
        "reasonflux": [reasonflux(case) for case in CASES],
    }
    write_json(FIXTURES / "expected.json", expected)


if __name__ == "__main__":
    main()
