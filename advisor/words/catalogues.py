"""Finds the gettext catalogues, and says which languages can be offered for which part.

A catalogue is `locale/CODE.po`, among the shipped templates or in the operator's folder. The operator's entries win.
"""

import re
from collections.abc import Callable
from functools import cache
from gettext import c2py
from importlib.resources import files
from pathlib import Path
from typing import Literal, NamedTuple

from advisor.domain.organization import LANGUAGES

# Each part has a template, locale/PART.pot: "staff" is the notice and the rota, and "messages" is everything.
Part = Literal["staff", "messages"]
_SHIPPED = Path(str(files("advisor.templates")), "locale")
_PLACEHOLDER = re.compile(r"%(?:\((\w+)\)s|%|)")
_folders = [_SHIPPED]


class Catalogue(NamedTuple):
    forms: dict[str, tuple[str, ...]]  # by the English text. A message without plurals has one form
    plural_form: Callable[[int], int]
    name: str  # from the header Language-Team, for a language that Babel does not know


def use_folder(templates: str) -> None:
    """Also look in the operator's folder of templates. A process serves one operator."""
    _folders[1:] = [Path(templates, "locale")] if templates else []


def files_of(code: str) -> tuple[Path, ...]:
    return _found(tuple(_folders)).get(code, ())


def exists(code: str) -> bool:
    return code in LANGUAGES or bool(files_of(code))


def offers(code: str, part: Part) -> bool:
    """Return whether a language translates all of this part."""
    return code in LANGUAGES or _is_complete(files_of(code), part)


def offered(part: Part) -> list[str]:
    others = (code for code in sorted(_found(tuple(_folders))) if code not in LANGUAGES and offers(code, part))
    return [*LANGUAGES, *others]


def or_english(code: str, part: Part = "messages") -> str:
    return code if offers(code, part) else "en"


@cache
def load(paths: tuple[Path, ...]) -> Catalogue:
    """Read catalogues, without the entries that are fuzzy, empty or have a wrong placeholder."""
    from babel.messages.pofile import read_po

    forms, expression, name = {}, "n != 1", ""
    for path in paths:
        with path.open("rb") as stream:
            read = read_po(stream)
        expression, name = read.plural_expr, read.language_team.partition("<")[0].strip()
        for message in read:
            english, own = (
                [part] if isinstance(part, str) else list(part or "") for part in (message.id, message.string)
            )
            known = set(_PLACEHOLDER.findall(" ".join(english)))
            is_whole = own and all(own) and set(_PLACEHOLDER.findall(" ".join(own))) <= (known or {""})
            if message.id and is_whole and not message.fuzzy:
                forms[english[0]] = tuple(own)
    return Catalogue(forms, c2py(expression), name)


@cache
def _found(folders: tuple[Path, ...]) -> dict[str, tuple[Path, ...]]:
    found: dict[str, tuple[Path, ...]] = {}
    for path in (path for folder in folders for path in folder.glob("*.po") if re.fullmatch("[a-z]{2,3}", path.stem)):
        found[path.stem] = (*found.get(path.stem, ()), path)
    return found


@cache
def _is_complete(paths: tuple[Path, ...], part: Part) -> bool:
    template = _SHIPPED / f"{part}.pot"
    if sum(map(_entries_in, paths)) < _entries_in(template):  # counting spares parsing a catalogue that is too short
        return False
    try:
        return _needed(template) <= load(paths).forms.keys()
    except (ValueError, LookupError, SyntaxError):  # not a gettext catalogue
        return False


@cache
def _entries_in(path: Path) -> int:
    return path.read_bytes().count(b"msgid ")


@cache
def _needed(template: Path) -> set[str]:
    from babel.messages.pofile import read_po

    with template.open("rb") as stream:
        return {
            message.id if isinstance(message.id, str) else message.id[0] for message in read_po(stream) if message.id
        }
