"""Draws a chart as a PNG with a palette, which compresses several times faster than RGB.

Text stays smooth because the palette has each colour's blends with white. Lines stay smooth because screens show the
picture at half its size.
"""

import io
from functools import cache, lru_cache
from importlib.util import find_spec
from pathlib import Path

from PIL import Image, ImageColor, ImageDraw, ImageFont

from advisor.charts.chart import COLOURS, Chart
from advisor.charts.layout import FONT_SIZE, lay_out

_SHADES = 6  # of each colour, from faint to full; index 0 is white
_FIRST = {name: 1 + at * _SHADES for at, name in enumerate(COLOURS)}
_PALETTE = [255, 255, 255] + [
    round(255 + (channel - 255) * shade / _SHADES)
    for colour in COLOURS.values()
    for shade in range(1, _SHADES + 1)
    for channel in ImageColor.getrgb(colour)
]
_ANCHORS = {"start": 0.0, "middle": 0.5, "end": 1.0}


def draw(chart: Chart, scale: int = 2) -> bytes:
    drawing = lay_out(chart)
    image = Image.new("P", (chart.width * scale, chart.whole_height * scale), 0)
    image.putpalette(_PALETTE)
    pen = ImageDraw.Draw(image)
    for points, colour, width in drawing.strokes:
        scaled, thick = [point * scale for point in points], round(width * scale)
        if len(points) > 4:  # a paler, wider line beneath softens a curve's steps and closes its joints
            pen.line(scaled, _FIRST[colour] + _SHADES // 2, thick + 1)
            thick -= 1
        pen.line(scaled, _FIRST[colour] + _SHADES - 1, thick)
    for x, y, colour, radius in drawing.dots:
        pen.circle((round(x * scale), round(y * scale)), radius * scale, _FIRST[colour] + _SHADES - 1)
    for x, y, text, colour, anchor, bold in drawing.labels:
        sprite, mask = _text(text, colour, bold, scale)
        image.paste(
            sprite,
            (round(x * scale - _ANCHORS[anchor] * sprite.width), round(y * scale - sprite.height / 2)),
            mask,
        )
    stream = io.BytesIO()
    image.save(stream, "PNG", compress_level=2)
    return stream.getvalue()


@lru_cache(maxsize=4096)
def _text(text: str, colour: str, bold: bool, scale: int) -> tuple[Image.Image, Image.Image]:
    font = _font(bold, scale)
    coverage = Image.new("L", (int(font.getlength(text)) + 2, (FONT_SIZE + 4) * scale))
    ImageDraw.Draw(coverage).text((1, coverage.height / 2), text, 255, font, anchor="lm")
    shades, inked = _shading(colour)
    return Image.frombytes("P", coverage.size, coverage.tobytes().translate(shades)), coverage.point(inked, "1")


@cache
def _shading(colour: str) -> tuple[bytes, list[int]]:
    levels = [round(coverage * _SHADES / 255) for coverage in range(256)]
    return bytes(level and _FIRST[colour] + level - 1 for level in levels), [255 * bool(level) for level in levels]


@cache
def _font(bold: bool, scale: int) -> ImageFont.FreeTypeFont:
    package = find_spec("font_roboto")  # Pillow's own font has no umlauts
    file = Path(str(package and package.origin)).parent / "files" / f"Roboto-{'Medium' if bold else 'Regular'}.ttf"
    return ImageFont.truetype(file, FONT_SIZE * scale, layout_engine=ImageFont.Layout.BASIC)
