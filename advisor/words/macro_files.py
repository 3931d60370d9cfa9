"""Loads a file of templates/sentences, and makes its macros callable."""

from collections.abc import Callable
from functools import lru_cache
from typing import Any

from jinja2 import Template

from advisor.words.rendering import environment


class MacroFile:
    """The macros of one template. If an operator's copy lacks a macro, the shipped one is used."""

    def __init__(self, own: Template, shipped: Template) -> None:
        self._own = own
        self._shipped = shipped

    def macro_for(self, value: str) -> Callable[..., str]:
        """Return the macro that is named after a value, such as a level or a step."""
        macro: Callable[..., str] = getattr(self, value)
        return macro

    def has_own(self, name: str) -> bool:
        return hasattr(self._own.module, name)

    def __getattr__(self, name: str) -> Callable[..., str]:
        macro: Callable[..., str] = getattr(self._own.module, name, None) or vars(self._shipped.module)[name]
        remembered = lru_cache(maxsize=256, typed=True)(macro)  # most sentences recur from mail to mail

        def worded(*values: Any) -> str:
            return macro(*values) if list in map(type, values) else remembered(*values)

        setattr(self, name, worded)
        return worded


def macro_file(topic: str, code: str, overrides: str) -> MacroFile:
    name = f"sentences/{topic}.txt"
    return _of_template(environment(code, overrides).get_template(name), code, name)


@lru_cache(maxsize=128)  # an edited file is a new template, so it is not answered from here
def _of_template(own: Template, code: str, name: str) -> MacroFile:
    return MacroFile(own, environment(code).get_template(name))
