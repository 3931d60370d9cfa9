"""Column types that read a damaged value as a placeholder, so that one bad row cannot fail a whole query.

No mail is based on a placeholder, because damage.py holds back the mail of such a row.
"""

from collections.abc import Callable
from datetime import UTC, date, datetime
from typing import Any, ClassVar, TypeVar

import sqlalchemy as sa

T = TypeVar("T")
UNREADABLE_DAY = date(1970, 1, 5)


class _WithPlaceholder(sa.TypeDecorator[T]):
    placeholder: ClassVar[Any]

    def result_processor(self, dialect: sa.Dialect, coltype: Any) -> Callable[[Any], Any]:
        parse = super().result_processor(dialect, coltype)

        def read(value: Any) -> Any:
            try:
                return parse(value) if parse else value
            except (ValueError, TypeError):
                return self.placeholder

        return read


class Instant(_WithPlaceholder[datetime]):
    """A time with a time zone, stored as UTC."""

    impl, cache_ok, placeholder = sa.DateTime, True, datetime(1970, 1, 1, tzinfo=UTC)

    def process_bind_param(self, value: datetime | None, dialect: sa.Dialect) -> datetime | None:
        return value and value.astimezone(UTC).replace(tzinfo=None)

    def process_result_value(self, value: datetime | None, dialect: sa.Dialect) -> datetime | None:
        return value and value.replace(tzinfo=UTC)


class Day(_WithPlaceholder[date]):
    impl, cache_ok, placeholder = sa.Date, True, UNREADABLE_DAY


class Flag(sa.TypeDecorator[bool]):
    """A boolean that is read as None unless it is 0 or 1."""

    impl, cache_ok = sa.Boolean, True

    def result_processor(self, dialect: sa.Dialect, coltype: Any) -> Callable[[Any], bool | None]:
        return {0: False, 1: True}.get


class Text(sa.TypeDecorator[str]):
    impl, cache_ok = sa.Text, True

    def process_result_value(self, value: Any, dialect: sa.Dialect) -> Any:
        return value.decode(errors="replace") if isinstance(value, bytes) else value
