"""What a release stored opens whole. Each released schema has a dump in this folder, with what it showed then."""

import json
import sqlite3
from contextlib import closing

import pytest

from tests.released import FOLDER, keeps


@pytest.mark.parametrize("schema", sorted(dump.stem for dump in FOLDER.glob("*.sql")))
def test_a_released_database_shows_the_same_and_its_pending_mail_goes_out(advisor, smtp, schema):
    with closing(sqlite3.connect(advisor.folder / "advisor.db")) as db:
        db.executescript((FOLDER / f"{schema}.sql").read_text(encoding="utf-8"))
    for command, shown in json.loads((FOLDER / f"{schema}.json").read_text(encoding="utf-8")).items():
        assert keeps(advisor.json(command), shown), command
    assert advisor.incidence("Dresden") == (500, "2022-02-03")
    advisor.run("2022-02-04T10:00", status=1)
    assert smtp.recipients == ["a@example.org", "boss@example.org"]
