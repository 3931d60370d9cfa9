"""Every text that needs a translation.

`python -m tests.catalogue` extracts templates/locale/*.pot with pybabel, and prints the texts that de.po lacks.
"""

import io
import re
import subprocess
import sys
import tempfile
import tomllib
from pathlib import Path

from babel.messages.catalog import Catalog
from babel.messages.extract import extract
from babel.messages.pofile import read_po, write_po

from advisor.incidence.lookup import INCIDENCE_UNIT, NEEDS_STEPS
from advisor.incidence.series_names import ECDC_SERIES
from advisor.model.profile_warnings import CONCERNS
from advisor.words.choices import (
    CAUTION_NAMES,
    CHOICES,
    KIND_NAMES,
    METHOD_NAMES,
    OTHER_LABELS,
    QUESTIONS,
    SOURCES,
    STEP_NAMES,
    VALUES,
)
from advisor.words.fields import FIELDS
from fetchers.feeds import FEEDS
from tests import released

ROOT = Path(__file__).parent.parent
LOCALE = ROOT / "templates/locale"
KEYWORDS = dict.fromkeys(
    [
        "_",
        "gettext",
        "sentence",
        "InputError",
        "MissingColumn",
        "NoFigures",
        "BadValue",
        "UnknownRegion",
        "AmbiguousNumber",
        "AmbiguousEncoding",
        "AmbiguousSheet",
    ]
)
# The code whose words can reach a page or a mail. Commands and logs are English.
SHOWN = """
advisor/charts/of_*.py advisor/intake/*.py advisor/answers/plan.py advisor/answers/rota_workbook.py
advisor/answers/turns.py advisor/words/overview.py advisor/words/closed_days.py advisor/words/working_week.py
advisor/report/*.py advisor/cli/report.py advisor/web/reports.py advisor/domain/season.py advisor/service.py
advisor/web/forms.py advisor/web/changes.py advisor/web/organization_form.py
advisor/web/confirm.py advisor/web/manage.py advisor/web/form_input.py advisor/web/views.py
advisor/model/department.py advisor/model/everyday/diseases.py advisor/model/allowed_values.py
advisor/model/profile.py
advisor/errors.py advisor/store/organizations.py
fetchers/regions.py fetchers/tables/delimited.py fetchers/tables/limits.py
fetchers/tables/numbers.py fetchers/tables/reader.py fetchers/tables/text.py fetchers/tables/workbook.py
fetchers/tables/xlsx_size.py
"""


# The notice and the rota: whole files, and single macros of files that the mail uses too.
STAFF = {
    "templates/notice/staff.html": (),
    "templates/notice/lasting.html": (),
    "templates/notice/qr_code.html": (),
    "templates/notice/dead_link.html": (),
    "templates/sentences/staff.txt": (),
    "templates/web/legal.html": (),
    "advisor/answers/turns.py": (),
    "advisor/answers/rota_workbook.py": (),
    "templates/sentences/answer.txt": ("week",),
    "templates/sentences/steps.txt": ("drop", "usual_rules"),
}
MAPPING = """
[extractors]
labels = tests.catalogue:labels
[labels: advisor/words/choices.py]
[python: **.py]
[jinja2: **.html]
extensions = jinja2.ext.do
[jinja2: **.txt]
extensions = jinja2.ext.do
"""


def labels(*_arguments, **_options):
    """An extractor for pybabel: the texts that are data and not calls, such as the fields' labels."""
    texts = [text for words in FIELDS.values() for text in (words.label, words.explanation)]
    texts += [text for pair in QUESTIONS.values() for text in pair]
    texts += [INCIDENCE_UNIT, NEEDS_STEPS]
    texts += [
        text
        for words in (
            *CHOICES.values(),
            CONCERNS,
            VALUES,
            KIND_NAMES,
            METHOD_NAMES,
            STEP_NAMES,
            CAUTION_NAMES,
            SOURCES,
            OTHER_LABELS,
        )
        for text in words.values()
    ]
    texts += [text for names in ECDC_SERIES.values() for text in names if text]
    texts += [feed.disease for feed in FEEDS.values() if feed.disease]
    texts.append(tomllib.loads((ROOT / "templates/demo.toml").read_text("utf-8"))["sources"]["demo"]["credit"])
    return [(1, None, text, []) for text in texts]


def extracted(folder):
    """Run pybabel, and return the catalogue of each part."""
    (folder / "babel.cfg").write_text(MAPPING)
    patterns = ["advisor/words/choices.py", *SHOWN.split(), "templates/*/**/*.html", "templates/*/**/*.txt"]
    inputs = [str(path.relative_to(ROOT)) for pattern in patterns for path in sorted(ROOT.glob(pattern))]
    options = ["-F", folder / "babel.cfg", "-o", folder / "all.pot", "-c", "Translators:", "-s"]
    options += [f"-k{keyword}" for keyword in KEYWORDS]
    command = [sys.executable, "-m", "babel.messages.frontend", "-q", "extract", *options, *inputs]
    subprocess.run(command, cwd=ROOT, check=True, capture_output=True)
    parts = {
        part: Catalog(header_comment=f"# The texts of Occupancy Advisor: {part}.") for part in ("messages", "staff")
    }
    for message in read(folder / "all.pot").values():
        files = [(file, None) for file in dict.fromkeys(file for file, _ in message.locations)]
        for part in parts if any(is_for_staff(*place) for place in message.locations) else ["messages"]:
            parts[part].add(message.id, locations=files, auto_comments=message.auto_comments)
    return parts


def is_for_staff(file, line):
    if file not in STAFF or not STAFF[file]:
        return file in STAFF
    above = "\n".join((ROOT / file).read_text("utf-8").splitlines()[:line])
    return re.findall(r"{% macro (\w+)", above)[-1] in STAFF[file]


def read(path):
    """The messages of a catalogue, by their English singular."""
    with path.open("rb") as stream:
        messages = [message for message in read_po(stream) if message.id]
    return {message.id[0] if message.pluralizable else message.id: message for message in messages}


def needed():
    """Today's texts, and those that an operator's copies of released templates still ask for."""
    texts = list(read(LOCALE / "messages.pot"))
    options = {"extensions": "jinja2.ext.do", "silent": "false"}
    for path, content in released.templates().items():
        if path.suffix in (".html", ".txt"):
            messages = (found[1] for found in extract("jinja2", io.BytesIO(content), options=options))
            texts += [message if isinstance(message, str) else message[0] for message in messages]
    return list(dict.fromkeys(texts))


def german():
    messages = read(LOCALE / "de.po").items()
    return {text: message.string[0] if message.pluralizable else message.string for text, message in messages}


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        for part, template in extracted(Path(scratch)).items():
            with (LOCALE / f"{part}.pot").open("wb") as stream:
                write_po(stream, template, width=120, include_lineno=False)
    translated = german()
    for text in needed():
        if not translated.get(text):
            print('msgid "{}"\nmsgstr ""\n'.format(text.replace('"', '\\"')))
