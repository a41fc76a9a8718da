"""Small image files of every kind that Misstep decodes."""

from pathlib import Path

import numpy as np
from PIL import Image, ImageDraw

ORIENTATION = 0x0112


def figure(width: int, height: int) -> Image.Image:
    """No turn or mirror leaves it the same, and it has both sharp edges and gradients."""
    y, x = np.mgrid[:height, :width]
    colours = [x * 255 // width, y // 8 * 8 * 255 // height, x // 9 % 2 * 200]
    image = Image.fromarray(np.dstack(colours).astype(np.uint8))
    corners = [(2, 2), (width * 0.7, height * 0.2), (width * 0.3, height * 0.9)]
    ImageDraw.Draw(image).polygon(corners, fill="white", outline="black")
    return image


def turned(orientation: int) -> Image.Exif:
    exif = Image.Exif()
    exif[0x010F] = "a camera"
    exif[ORIENTATION] = orientation
    return exif


def write_pictures(folder: Path) -> None:
    folder.mkdir()
    # 70 and 126 are 2.5 and 4.5 tokens, which Python rounds down.
    figure(126, 70).save(folder / "halves.png")
    figure(150, 200).save(folder / "photo.jpg", quality=80)
    figure(700, 300).save(folder / "large.jpg", quality=40, progressive=True)
    small = figure(37, 23)
    small.save(folder / "lossy.webp", exif=turned(8))
    small.save(folder / "turned.png", exif=turned(6))
    small.convert("L").save(folder / "grey.jpg")
    small.convert("1").save(folder / "bits.png")
    small.convert("P").save(folder / "palette.png", transparency=0)
    for orientation in range(2, 9):
        small.save(folder / f"turned-{orientation}.jpg", exif=turned(orientation))
    small.putalpha(Image.linear_gradient("L").resize(small.size))
    small.save(folder / "clear.png")
    small.save(folder / "clear.webp", lossless=True)
    small.convert("LA").save(folder / "grey-clear.png")
