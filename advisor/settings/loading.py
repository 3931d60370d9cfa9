"""Finds the settings: the file, overlaid by the environment, with paths made absolute."""

import os
import re
import tomllib
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from platformdirs import user_config_path, user_data_path
from pydantic import ValidationError

from advisor.errors import InputError, InputErrors
from advisor.settings.built_in import with_built_in
from advisor.settings.mail import MailSettings, OAuthSettings
from advisor.settings.schema import LegalSettings, Settings, WebSettings
from advisor.settings.sources import SourceSettings
from advisor.settings.values import Section
from fetchers.errors import BadValue, closest
from fetchers.tables.text import encoding_of

_APP = "occupancy-advisor"
_PREFIX = "ADVISOR_"
_MAX_BYTES = 1_000_000
_SECTIONS: dict[str, type[Section]] = {
    "legal": LegalSettings,
    "mail": MailSettings,
    "web": WebSettings,
    "sources": SourceSettings,
}


def settings_path(flag: Path | None, environ: Mapping[str, str] = os.environ) -> tuple[Path, bool]:
    """Return the settings file to read, and whether it was named explicitly."""
    named = flag or environ.get(f"{_PREFIX}CONFIG")
    return Path(named or user_config_path(_APP) / "advisor.toml").expanduser().absolute(), bool(named)


def data_folder() -> Path:
    return user_data_path(_APP)


def load_settings(flag: Path | None = None, environ: Mapping[str, str] = os.environ) -> Settings:
    path, named = settings_path(flag, environ)
    has_file = named or path.exists()
    tree = _read(path) if has_file else {}
    variables = _overlay(tree, environ)
    _complete(tree, path.parent if has_file else Path.cwd())
    try:
        settings = Settings.model_validate(tree)
    except ValidationError as error:
        raise InputErrors([_explain(dict(fault), path, variables) for fault in error.errors()]) from None
    if settings.templates and not Path(settings.templates).is_dir():
        raise InputError(f"{settings.templates} is not a folder", "templates")
    return settings


def _read(path: Path) -> dict[str, Any]:
    try:
        with path.open("rb") as stream:
            data = stream.read(_MAX_BYTES + 1)
        if len(data) > _MAX_BYTES:
            raise BadValue("it is larger than the limit of 1 MB")
        text = re.sub("\r\n?", "\n", data.decode(encoding_of(data)))
        return _lower(tomllib.loads(text, parse_float=lambda digits: digits.replace("_", "")))
    except OSError as error:
        raise InputError(f"cannot read the settings file: {error.strerror}", str(path)) from None
    except tomllib.TOMLDecodeError as error:
        hint = "Put text and numbers with a comma in straight quotes, and a Windows path in single ones"
        raise InputError(f"broken TOML: {error}. {hint}", str(path)) from None
    except RecursionError:
        raise InputError("broken TOML: it is nested too deeply", str(path)) from None
    except BadValue as error:
        raise InputError(str(error), str(path)) from None


def _lower(tree: dict[str, Any]) -> dict[str, Any]:
    lowered = {key.strip().lower(): _lower(value) if isinstance(value, dict) else value for key, value in tree.items()}
    if len(lowered) < len(tree):
        raise BadValue("two of these keys differ only in case: %(keys)s", keys=", ".join(tree))
    return lowered


def _overlay(tree: dict[str, Any], environ: Mapping[str, str]) -> dict[str, str]:
    """Put the environment's settings into the tree, and return which variable set which key."""
    variables = {}
    for variable, value in environ.items():
        *sections, key = steps = variable.removeprefix(_PREFIX).lower().split("__")
        if not variable.startswith(_PREFIX) or key == "config":
            continue
        if sections or closest(key, _all_keys().keys() | Settings.model_fields):  # it was meant as a setting
            branch = tree
            for section in sections:
                branch = branch.setdefault(section, {})
                if not isinstance(branch, dict):
                    raise InputError(f"{section} is not a section", variable)
            branch[key] = value
            variables[".".join(steps)] = variable
    return variables


def _complete(tree: dict[str, Any], base: Path) -> None:
    """Add the defaults that depend on other settings, and anchor relative paths."""

    def anchored(path: object) -> str:
        return str(base / os.path.expanduser(str(path).strip()))  # noqa: PTH111 (Path's raises for an unknown user)

    folder = data_folder()
    database = str(tree.get("database", f"sqlite:///{folder / 'advisor.db'}")).strip()
    if re.match(r"postgres(ql)?(\+psycopg)?://", database):
        tree["database"] = "postgresql+psycopg://" + database.partition("://")[2]
    elif (file := re.fullmatch(r"sqlite:///(.+)", database)) and file[1] != ":memory:":
        tree["database"], folder = f"sqlite:///{anchored(file[1])}", Path(anchored(file[1])).parent
    else:
        raise InputError("must look like sqlite:///advisor.db or postgresql://user:password@host/name", "database")

    mail, sources = tree.setdefault("mail", {}), tree.setdefault("sources", {})
    if isinstance(mail, dict):
        url = str(mail.setdefault("url", f"file:{folder / 'mail'}")).strip()
        if url.startswith("file:"):
            mail["url"] = "file:" + anchored(url.removeprefix("file:").removeprefix("//"))
    for section, key in ((tree, "templates"), (mail, "ca_file")):
        if isinstance(section, dict) and section.get(key):
            section[key] = anchored(section[key])
    if isinstance(sources, dict):
        tree["sources"] = with_built_in(sources)
        for source in (source for source in tree["sources"].values() if isinstance(source, dict)):
            if (url := str(source.get("url", "")).removeprefix("file://")) and "://" not in url:
                source["url"] = anchored(url)


def _all_keys() -> dict[str, str]:
    return {
        f"{name}_{key}": f"{name}.{key}" for name in ("mail", "web", "legal") for key in _SECTIONS[name].model_fields
    }


def _explain(error: dict[str, Any], path: Path, variables: dict[str, str]) -> InputError:
    steps = [str(step) for step in error["loc"]]
    key = ".".join(steps)
    reason = error["msg"].removeprefix("Value error, ").replace("Input should", "must")
    if error["type"] == "extra_forbidden":
        section = OAuthSettings if steps[:-1] == ["mail", "oauth"] else _SECTIONS[steps[0]] if steps[:-1] else Settings
        known = list(section.model_fields)
        elsewhere = {dotted.partition(".")[2]: dotted for dotted in reversed(_all_keys().values())} | _all_keys()
        elsewhere |= {name: f"{name}, above the first [section]" for name in Settings.model_fields}
        meant = closest(steps[-1], known) or elsewhere.get(closest(steps[-1], elsewhere) or "")
        reason = (
            f"unknown setting; did you mean {meant}?" if meant else f"unknown setting; known are {', '.join(known)}"
        )
    elif error["type"] == "missing":
        reason = "is required"
    elif error["type"] in ("model_type", "dict_type"):
        reason = f"must be a section, such as [{key}]"
    return InputError(reason, variables.get(key) or f"{path}: {key}".removesuffix(": "))
