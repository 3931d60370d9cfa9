"""What each release answered, stored and shipped. A release goes by the number of its schema.

The data files here were made by that release from invented figures, and are never edited. The exception is
corrected-sentences.json, which lists each sentence of the recorded mails that has been corrected since.
templates.tar.xz has each release's folder `templates`.
"""

import json
import shutil
import sqlite3
import tarfile
from contextlib import closing
from functools import cache
from pathlib import Path, PurePosixPath

import pytest

FOLDER = Path(__file__).parent
RELEASES = sorted(dump.stem for dump in FOLDER.glob("*.sql"))


def recorded(name):
    return json.loads((FOLDER / f"{name}.json").read_text(encoding="utf-8"))


# Messages that are no longer true, and what has replaced them.
CORRECTED = {"mixing: has no effect under the method refined": "mixing: has no effect without at least two departments"}


def keeps(now, then):
    """Later versions may add keys."""
    if isinstance(then, dict):
        return isinstance(now, dict) and all(key in now and keeps(now[key], value) for key, value in then.items())
    if isinstance(then, list):
        return isinstance(now, list) and len(now) == len(then) and all(map(keeps, now, then))
    return now == (pytest.approx(then, rel=1e-9) if isinstance(then, float) else CORRECTED.get(then, then))


def write_database(file, release):
    with closing(sqlite3.connect(file)) as db:
        db.executescript((FOLDER / f"{release}.sql").read_text(encoding="utf-8"))


@cache
def templates():
    """By path, which begins with the release."""
    with tarfile.open(FOLDER / "templates.tar.xz") as archive:
        return {PurePosixPath(member.name): archive.extractfile(member).read() for member in archive if member.isfile()}


def override(advisor, pattern, release="0001"):
    """Make these files of a release the operator's own. The pattern "*" takes them all."""
    shutil.rmtree(advisor.folder / "own", ignore_errors=True)
    chosen = [path for path in templates() if path.parts[0] == release and path.match(pattern)]
    assert chosen
    for path in chosen:
        copy = advisor.folder / "own" / path.relative_to(release)
        copy.parent.mkdir(parents=True, exist_ok=True)
        copy.write_bytes(templates()[path])
    advisor.set({"templates": "own"})
