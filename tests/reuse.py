"""Lets the tests of one process share what is slow to set up. A command in a process of its own is not affected."""

from collections import defaultdict
from functools import partial

import jinja2
import pytest
import werkzeug.security
from sqlalchemy import create_engine

from advisor.store import database
from advisor.words import rendering


class CompiledTemplates(jinja2.BytecodeCache):
    """Keeps each template's code by its checksum. Constants are folded, so each language has its own."""

    def __init__(self):
        self._code = defaultdict(dict)

    def load_bytecode(self, bucket):
        bucket.code = self._of(bucket).get((bucket.key, bucket.checksum))

    def dump_bytecode(self, bucket):
        self._of(bucket)[bucket.key, bucket.checksum] = bucket.code

    def _of(self, bucket):
        return self._code[bucket.environment.globals["language"]]


class CompiledStatements:
    """Each command makes an engine, which would compile all its SQL again. They share one dialect and one cache."""

    def __init__(self):
        self._dialect, self._cache = None, {}

    def create_engine(self, url, **options):
        if url.get_backend_name() != "sqlite":
            return create_engine(url, **options)
        engine = create_engine(url, execution_options={"compiled_cache": self._cache}, **options)
        engine.dialect = self._dialect = self._dialect or engine.dialect
        return engine


@pytest.fixture(scope="session", autouse=True)
def reuse_what_is_compiled():
    quick_hash = partial(werkzeug.security.generate_password_hash, method="pbkdf2:sha256:1")
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(database, "create_engine", CompiledStatements().create_engine)
        patch.setattr(rendering, "Environment", partial(jinja2.Environment, bytecode_cache=CompiledTemplates()))
        patch.setattr(werkzeug.security, "generate_password_hash", quick_hash)
        yield
