"""Draws a chart as SVG, for a page or a file."""

from markupsafe import Markup, escape

from advisor.charts.chart import COLOURS, Chart
from advisor.charts.layout import FONT_SIZE, lay_out


def draw(chart: Chart) -> Markup:
    drawing = lay_out(chart)
    parts = [
        f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {chart.width} {chart.whole_height}" role="img" '
        f'aria-label="{escape(chart.alt)}" data-frame="{" ".join(map(str, drawing.frame))}" fill="none" '
        f'stroke-linejoin="round" font-family="Roboto, Arial, sans-serif" font-size="{FONT_SIZE}">',
        '<rect width="100%" height="100%" fill="#fff"/>',
    ]
    for points, colour, width in drawing.strokes:
        path = " ".join(f"{point:.1f}" for point in points)
        parts.append(f'<polyline points="{path}" stroke="{COLOURS[colour]}" stroke-width="{width}"/>')
    for x, y, colour, radius in drawing.dots:
        parts.append(f'<circle cx="{x:.1f}" cy="{y:.1f}" r="{radius}" fill="{COLOURS[colour]}"/>')
    for x, y, text, colour, anchor, bold in drawing.labels:
        parts.append(
            f'<text x="{x:.1f}" y="{y + 4:.1f}" fill="{COLOURS[colour]}" text-anchor="{anchor}" '
            f'font-weight="{500 if bold else 400}">{escape(text)}</text>'
        )
    return Markup("".join([*parts, "</svg>"]))
