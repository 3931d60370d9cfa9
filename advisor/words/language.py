"""Sentences, numbers and dates in one language."""

import math
from datetime import date
from functools import cache, lru_cache

from babel import Locale, UnknownLocaleError
from babel.dates import format_date
from babel.languages import get_official_languages
from babel.numbers import get_decimal_symbol, get_group_symbol

from advisor.domain.figure import Figure
from advisor.domain.organization import LANGUAGES
from advisor.domain.weeks import DAYS
from advisor.domain.working_week import ShareOnDuty
from advisor.errors import InputError
from advisor.words import catalogues
from advisor.words.choices import OTHER_LABELS, SOURCES, STEP_NAMES, VALUES
from advisor.words.fields import FIELDS
from fetchers.places import MONTH_FIRST

ALIASES = {"no": "nb", "nn": "nb"}  # Norwegian has three codes
_LOCALES = {"en": "en_GB", "en-US": "en_US", "de": "de_DE"}


class Language:
    def __init__(self, tag: str) -> None:
        """`tag` is a language code, or a code with a country as `dialect` returns it."""
        self.tag = tag
        self.code = tag.partition("-")[0]
        self._locale = _locale_of(tag) or Locale.parse(_LOCALES["en"])
        self.decimal_mark = get_decimal_symbol(self._locale)
        # Babel's symbols in Python's formatting: a mail has some fifty numbers, and this is ten times quicker.
        self._symbols = str.maketrans({".": self.decimal_mark, ",": get_group_symbol(self._locale)})
        self._percent_sign = self._locale.percent_formats[None].suffix[0]
        self._catalogue = catalogues.load(catalogues.files_of(self.code))
        self._singular = {text: forms[0] for text, forms in self._catalogue.forms.items()}

    def gettext(self, text: str) -> str:
        return self._singular.get(text, text)

    def translates(self, text: str) -> bool:
        return self.code in LANGUAGES or text in self._singular

    def sentence(self, text: str, /, **values: object) -> str:
        """Translate a sentence and fill in its values.

        A final value with a full stop, like "30. Dez.", gets no second one.
        """
        template = self.gettext(text)
        for name, value in values.items():
            if isinstance(value, str) and value.endswith("."):
                template = template.replace(f"%({name})s.", f"%({name})s")
        return template % values

    def ngettext(self, one: str, many: str, count: int) -> str:
        forms = self._catalogue.forms.get(one, ())
        if len(forms) > 1:
            return forms[min(self._catalogue.plural_form(count), len(forms) - 1)]
        return self.gettext(one if count == 1 or (forms and many not in self._singular) else many)

    def name_of(self, code: str) -> str:
        """Return the name of another language in this one."""
        return str(self._locale.languages.get(code) or own_name(code))

    def reason(self, error: InputError) -> str:
        """Translate an error, including the inner errors, field names and keywords that it quotes."""
        values = {
            name: self.reason(value) if isinstance(value, InputError) else value for name, value in error.values.items()
        }
        values |= {name: value.in_language(self) for name, value in values.items() if hasattr(value, "in_language")}
        if "word" in values:
            values["word"] = self.step(str(values["word"]))
        if "part" in values:
            values["part"] = self.label(str(values["part"]))
        if error.field not in ("source", "steps"):  # their names must be typed as they are
            for name in values.keys() & {"words", "method", "source"}:
                values[name] = ", ".join(map(self.word, str(values[name]).split(", ")))
        for name in values.keys() & {"low", "high", "limit"}:
            values[name] = self.number(float(str(values[name]).replace(",", "")), 4)
        template = self.gettext(error.template)
        return template % values if values else template

    def word(self, value: str) -> str:
        """Return a field's name or keyword in everyday words."""
        if value in DAYS:
            return self.weekday(DAYS.index(value))
        return self.gettext(said) if (said := VALUES.get(value) or SOURCES.get(value)) else self.label(value)

    def step(self, name: str) -> str:
        return self.gettext(STEP_NAMES[name])

    def source(self, name: str) -> str:
        """Return what a reader calls a source. An operator's own source has only its name."""
        return self.gettext(SOURCES[name]) if name in SOURCES else name

    def label(self, field: str) -> str:
        words = FIELDS.get("department" if field == "departments" else field)
        return self.gettext(words.label if words else OTHER_LABELS[field]) if words or field in OTHER_LABELS else field

    def number(self, value: float, decimals: int = 0) -> str:
        """Format a number with up to this many decimals."""
        if isinstance(value, ShareOnDuty):
            return self.percent(value, 0 if 0.01 <= value <= 0.99 else 1)
        text = f"{value:,.{decimals}f}"
        return (text.rstrip("0").removesuffix(".") if decimals else text).translate(self._symbols)

    def roughly(self, value: float, digits: int = 2) -> str:
        """Format a number as a whole one from 10 up, and below that with this many significant digits."""
        return self.number(value, min(max(digits - 1 - math.floor(math.log10(value)), 0), 6) if value > 0 else 0)

    def rounded(self, value: float, digits: int = 2) -> str:
        """Format a number with this many significant digits, however large it is."""
        return self.roughly(float(f"{value:.{digits}g}"), digits)

    def about(self, value: float) -> str:
        """Format a model's estimate with two significant digits, or with one below 1."""
        return self.rounded(value, 1 if value < 1 else 2)

    def incidence(self, value: float) -> str:
        """Format an incidence with at most one decimal. One that would round to zero is shown as less than 0.1."""
        return f"< {self.number(0.1, 1)}" if 0 < value < 0.05 else self.number(value, 1)

    def alike(self, *values: float) -> list[str]:
        """Format an estimate and the ends of its range as whole numbers, unless they are too small to differ then."""
        return [self.number(value) if values[0] >= 5 else self.rounded(value) for value in values]

    def percent(self, share: float, decimals: int = 0) -> str:
        return f"{self.number(100 * share, decimals)}{self._percent_sign}"

    def with_unit(self, value: float, unit: str | None, digits: int = 3) -> str:
        """Format a publisher's figure with its unit."""
        number = self.rounded(value, digits)
        return f"{number}{self._percent_sign}" if unit == "%" else f"{number} {self.gettext(unit or '')}".strip()

    def day(self, day: date, year: bool = False) -> str:
        return _day(day, self._locale, "yMMMd" if year else "MMMd")

    def long_day(self, day: date, parts: str) -> str:
        """Format the `parts` of a date, which are a CLDR skeleton such as "MMMMd"."""
        return _day(day, self._locale, parts)

    def month(self, day: date) -> str:
        return _day(day, self._locale, "yMMM" if day.month == 1 else "MMM")

    def weekday(self, index: int) -> str:
        return str(self._locale.days["format"]["wide"][index])


@lru_cache(maxsize=1024)
def _day(day: date, locale: Locale, skeleton: str) -> str:
    # Many locales have no skeleton for a whole date with the month's full name, but all have the long format.
    return format_date(day, "long" if skeleton == "yMMMMd" else locale.datetime_skeletons[skeleton], locale)


def language(tag: str) -> Language:
    return _language(tag, catalogues.files_of(tag))


@cache
def _language(tag: str, _catalogues: object) -> Language:
    return Language(tag)


def own_name(code: str) -> str:
    """Return a language's name in that language, as a menu shows it."""
    locale = _locale_of(code)
    name = (locale and locale.get_language_name()) or catalogues.load(catalogues.files_of(code)).name
    return name[0].upper() + name[1:] if name and name != "LANGUAGE" else code


@cache
def main_language(country: str) -> str:
    """Return the official language that most of a country's people speak."""
    code = next(iter(get_official_languages(country, de_facto=True)), "en")
    return ALIASES.get(code, code)


def _locale_of(tag: str) -> Locale | None:
    try:
        return Locale.parse(_LOCALES.get(tag, tag))
    except (UnknownLocaleError, ValueError):
        return None


def dialect(code: str, figure: Figure | None) -> str:
    """Return the language with the date format of the figure's country."""
    return "en-US" if code == "en" and figure and figure.country in MONTH_FIRST else code
