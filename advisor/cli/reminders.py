"""Keeps `run --quiet` from repeating a problem, because cron mails whatever it prints.

The printed problems are recorded in a file, since the database may be the problem.
"""

import hashlib
import json
import os
import tempfile
from collections.abc import Sequence
from contextlib import suppress
from datetime import datetime
from pathlib import Path

from advisor.settings.loading import data_folder

_A_DAY = 86_400  # seconds


def worth_saying(problems: Sequence[str], settings: Path, now: datetime) -> list[str]:
    """Return the problems that are new, or were last printed a day ago. A cycle without problems resets the record."""
    files, moment = _files(settings), now.timestamp()
    before = _read(files)
    said = {subject: at for subject, at in before.items() if problems and 0 <= moment - at < _A_DAY}
    # The details after the colon hold counts and ids that change while the problem lasts.
    news = [text for text in problems if text.partition(": ")[0] not in said]
    said |= {text.partition(": ")[0]: moment for text in news}
    if said != before:
        _write(files, said)
    return news


def _files(settings: Path) -> list[Path]:
    """Return the possible paths of the record. The second is for a user without a writable home folder."""
    deployment = f"{settings} {os.environ.get('ADVISOR_DATABASE')}"
    name = f"advisor-said-{hashlib.sha256(os.fsencode(deployment)).hexdigest()[:16]}.json"
    return [data_folder() / name, Path(tempfile.gettempdir(), name)]


def _read(files: list[Path]) -> dict[str, float]:
    for file in files:
        with suppress(OSError, ValueError, TypeError, AttributeError):
            if not hasattr(os, "geteuid") or file.stat().st_uid == os.geteuid():
                return {subject: float(at) for subject, at in json.loads(file.read_bytes()).items()}
    return {}


def _write(files: list[Path], said: dict[str, float]) -> None:
    for file in files:
        with suppress(OSError):
            file.parent.mkdir(parents=True, exist_ok=True)
            with tempfile.TemporaryDirectory(dir=file.parent) as folder:
                draft = Path(folder, "said")
                draft.touch(0o600)
                draft.write_text(json.dumps(said), encoding="ascii")
                draft.replace(file)
            return
