"""Jinja environments: an operator's folder first, then the templates that ship."""

import traceback
from functools import cache, lru_cache
from importlib.resources import files

from jinja2 import Environment, FileSystemLoader, StrictUndefined, TemplateSyntaxError, select_autoescape
from markupsafe import Markup, escape

from advisor.words.language import language


def template_folders(overrides: str) -> list[str]:
    return [*filter(None, [overrides]), str(files("advisor.templates"))]


@cache
def environment(code: str, overrides: str = "") -> Environment:
    speech = language(code)
    env = Environment(
        loader=FileSystemLoader(template_folders(overrides), encoding="utf-8-sig"),
        autoescape=select_autoescape(["html"]),
        undefined=StrictUndefined,
        extensions=["jinja2.ext.i18n", "jinja2.ext.do"],
        auto_reload=bool(overrides),
        trim_blocks=True,
        lstrip_blocks=True,
    )
    env.install_gettext_callables(speech.gettext, speech.ngettext, newstyle=True)  # type: ignore[attr-defined]
    env.filters |= {
        name: getattr(speech, name)
        for name in ("number", "roughly", "rounded", "about", "percent", "day", "weekday", "reason", "label", "word")
    }
    env.filters["servers_words"] = lambda failure: (failure and failure.server_reply) or ""
    env.filters["options"] = lambda values: _options(tuple(values))
    env.filters["incidence"] = speech.incidence
    env.filters["step"] = speech.step
    env.filters["translated"] = speech.gettext
    env.globals["language"] = speech.code
    # Jinja's own `_` takes three calls through the context. This one answers plain text, which HTML then escapes.
    env.globals["_"] = speech.sentence
    return env


@lru_cache(maxsize=64)  # the list of districts is the same on every page
def _options(values: tuple[str, ...]) -> Markup:
    return Markup("".join(f'<option value="{escape(value)}">' for value in values))


def template_fault(error: Exception) -> str:
    """Return an error that names the template and line where an exception was raised."""
    if isinstance(error, TemplateSyntaxError):
        return f"{error.name} line {error.lineno}: {error.message}"
    frames = [
        frame for frame in traceback.extract_tb(error.__traceback__) if frame.filename.endswith((".html", ".txt"))
    ]
    return f"{frames[-1].filename} line {frames[-1].lineno}: {error}" if frames else f"{type(error).__name__}: {error}"
