"""Importing this does the imports and compiles the templates of a cycle, so that a forked child can begin at once."""

import importlib

from advisor.words.rendering import environment

for module in (
    "advisor.cycle.run", "advisor.cycle.advise", "advisor.cycle.deliver", "advisor.incidence.reading",
    "advisor.mail.compose", "fetchers.feeds.rki", "sqlalchemy.dialects.postgresql", "sqlalchemy.dialects.sqlite",
    "psycopg", "pytest", "tests.cycle.test_processes",
):  # fmt: skip
    importlib.import_module(module)
templates = environment("en", "")
for name in templates.list_templates(filter_func=lambda name: name.startswith(("mail/", "sentences/"))):
    templates.get_template(name)
