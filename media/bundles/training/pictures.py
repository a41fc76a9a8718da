"""Images for a base of the Qwen-VL line, prepared as Misstep prepares them when it scores."""

import io
import sys
from typing import Any

import torch
import transformers
from PIL import Image, ImageOps
from transformers.modeling_layers import GenericForTokenClassification

from .flags import FOLDER

# The architectures that Misstep runs with their towers.
SEEING = ("qwen2_vl", "qwen2_5_vl", "qwen3_vl", "qwen3_5")
MOST_TOKENS = 1280
# Qwen2-VL and Qwen2.5-VL were published before their parts were renamed.
OLDER_NAMES = {
    r"^visual": "model.visual",
    r"^model(?!\.(language_model|visual))": "model.language_model",
}


def sees(config: Any) -> bool:
    return config.model_type in SEEING


def load_classifier(base: str, config: Any, **options: Any) -> Any:
    """Transformers has a token classifier for only some of them."""
    body: Any = transformers.MODEL_MAPPING[type(config)]
    name = body.__name__.replace("Model", "ForTokenClassification")
    parts = (GenericForTokenClassification, body.__base__)
    kind: Any = getattr(transformers, name, None) or type(
        name, parts, {"config_class": type(config)}
    )
    model, report = kind.from_pretrained(
        base, key_mapping=OLDER_NAMES, output_loading_info=True, **options
    )
    # Transformers would go on with random weights in their place.
    if missing := sorted(key for key in report["missing_keys"] if "score" not in key):
        sys.exit(f"The base {base} lacks {len(missing)} tensors, such as {missing[0]}.")
    return model


def settings_of(base: str) -> Any:
    return transformers.Qwen2VLImageProcessorPil.from_pretrained(base)


def processor_of(base: str) -> Any:
    try:
        processor = settings_of(base)
    except OSError as error:
        sys.exit(f"Cannot read the image settings of {base}: {error}")
    most = MOST_TOKENS * (processor.patch_size * processor.merge_size) ** 2
    for edge in ("shortest_edge", "longest_edge"):
        setattr(processor.size, edge, min(getattr(processor.size, edge), most))
    return processor


def opened(content: bytes) -> Image.Image:
    """Upright, and on white where it is transparent."""
    image = ImageOps.exif_transpose(Image.open(io.BytesIO(content))).convert("RGBA")
    return Image.alpha_composite(Image.new("RGBA", image.size, "white"), image).convert(
        "RGB"
    )


class Pictures:
    """A row holds its images' bytes, since a worker on another machine has no bundle."""

    def __init__(self, base: str, config: Any) -> None:
        self.config, self.processor = config, processor_of(base)
        self.known: dict[str, tuple[bytes, list[int]]] = {}

    def read(self, path: str) -> tuple[bytes, list[int]]:
        """The file, and the ids that hold its place."""
        if path not in self.known:
            try:
                content = (FOLDER / "data" / path).read_bytes()
                width, height = opened(content).size
                patches = self.processor.get_number_of_image_patches(height, width, {})
            except (OSError, ValueError) as error:
                sys.exit(f"Cannot read the image {path}: {error}")
            config, tokens = self.config, patches // self.processor.merge_size**2
            pads = [config.image_token_id] * tokens
            self.known[path] = (
                content,
                [config.vision_start_token_id, *pads, config.vision_end_token_id],
            )
        return self.known[path]

    def inputs(self, contents: list[bytes], ids: torch.Tensor) -> dict[str, Any]:
        """What the model takes beside the ids of a batch that shows these images."""
        if not contents:
            return {}
        seen = self.processor(
            images=[opened(one) for one in contents], return_tensors="pt"
        )
        return {**seen, "mm_token_type_ids": (ids == self.config.image_token_id).int()}
