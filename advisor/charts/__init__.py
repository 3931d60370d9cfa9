"""One description of each chart, drawn as PNG or SVG."""
