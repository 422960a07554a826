#!/usr/bin/env python3
"""Writes the synthetic photos in tests/data/photos. Each shows red on its left and blue on its right, or dark and light.

usage: python3 tools/make_test_photos.py
needs: pip install pillow
"""
from pathlib import Path

from PIL import Image

FOLDER = Path(__file__).resolve().parent.parent / "tests" / "data" / "photos"
ORIENTATION, MAKE = 0x0112, 0x010F
FOLDER.mkdir(exist_ok=True)

photo = Image.new("RGB", (32, 16), (0, 0, 255))
photo.paste((255, 0, 0), (0, 0, 16, 16))
photo.convert("CMYK").save(FOLDER / "cmyk.jpg", quality=95)
photo.convert("CMYK").save(FOLDER / "cmyk.tif")
photo.convert("P").save(FOLDER / "palette.tif", compression="tiff_lzw")
photo.convert("P").save(FOLDER / "palette.bmp")
photo.save(FOLDER / "plain.bmp")

# Stored lying on its side, as a phone does.
exif = Image.Exif()
exif[ORIENTATION], exif[MAKE] = 6, "Synthetic phone"
photo.transpose(Image.Transpose.ROTATE_90).save(FOLDER / "turned.jpg", exif=exif, quality=95)

deep = Image.new("I;16", (32, 16), 4095)
deep.paste(Image.new("I;16", (16, 16), 0))
deep.save(FOLDER / "twelve-bits.tif")
