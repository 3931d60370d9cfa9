"""Writes a chart to a file, in the format of the file's extension."""

from pathlib import Path

from advisor.charts import png, svg
from advisor.charts.chart import Chart
from advisor.errors import InputError


def save(chart: Chart, file: Path) -> None:
    if file.suffix.lower() not in (".png", ".svg"):
        raise InputError(f"{file} must end in .png or .svg", "--chart")
    file.write_bytes(png.draw(chart, scale=4) if file.suffix.lower() == ".png" else svg.draw(chart).encode())
