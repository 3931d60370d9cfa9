"""Every text that needs a translation. `python -m tests.catalogue` prints those that the German catalogue lacks."""

import io
import tomllib
from pathlib import Path

from babel.messages.extract import extract, extract_from_file
from babel.messages.pofile import read_po

from advisor.incidence.lookup import INCIDENCE_UNIT, NEEDS_STEPS
from advisor.incidence.series_names import ECDC_SERIES
from advisor.model.profile_warnings import CONCERNS
from advisor.words.choices import (
    CAUTION_NAMES,
    CHOICES,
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
KEYWORDS = dict.fromkeys(
    [
        "_",
        "gettext",
        "InputError",
        "MissingColumn",
        "NoFigures",
        "BadValue",
        "AmbiguousNumber",
        "AmbiguousEncoding",
        "AmbiguousSheet",
    ]
)
# The code whose words can reach a page or a mail. Commands and logs are English.
SHOWN = """
advisor/charts/of_*.py advisor/intake/*.py advisor/answers/plan.py advisor/answers/rota_workbook.py
advisor/answers/turns.py advisor/words/overview.py advisor/words/closed_days.py
advisor/report/*.py advisor/cli/report.py advisor/web/reports.py advisor/domain/season.py advisor/service.py
advisor/web/forms.py advisor/web/organization_form.py
advisor/web/manage.py advisor/web/form_input.py advisor/web/views.py
advisor/model/department.py advisor/model/everyday/diseases.py advisor/model/allowed_values.py
advisor/model/profile.py
advisor/store/organizations.py fetchers/regions.py fetchers/tables/delimited.py fetchers/tables/limits.py
fetchers/tables/numbers.py fetchers/tables/reader.py fetchers/tables/text.py fetchers/tables/workbook.py
fetchers/tables/xlsx_size.py
"""


def needed():
    texts = [text for words in FIELDS.values() for text in (words.label, words.explanation)]
    texts += [text for pair in QUESTIONS.values() for text in pair]
    texts += [INCIDENCE_UNIT, NEEDS_STEPS]
    texts += [
        text
        for words in (
            *CHOICES.values(),
            CONCERNS,
            VALUES,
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
    for pattern in SHOWN.split():
        for path in sorted(ROOT.glob(pattern)):
            texts += [found[1] for found in extract_from_file("python", path, KEYWORDS)]
    options = {"extensions": "jinja2.ext.do", "silent": "false"}
    shipped = {path: path.read_bytes() for path in sorted(ROOT.glob("templates/*/**/*.*"))}
    # An operator's copies of released templates still ask for their translations.
    for path, content in (shipped | released.templates()).items():
        if path.suffix in (".html", ".txt"):
            texts += [found[1] for found in extract("jinja2", io.BytesIO(content), options=options)]
    return list(dict.fromkeys(texts))


def german():
    with (ROOT / "templates/locale/de.po").open("rb") as stream:
        return {message.id: message.string for message in read_po(stream) if message.id}


if __name__ == "__main__":
    for text in needed():
        if not german().get(text):
            print('msgid "{}"\nmsgstr ""\n'.format(text.replace('"', '\\"')))
