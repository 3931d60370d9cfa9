"""The schema as the code uses it. Only migrations create or change it, and a test checks that both agree."""

from sqlalchemy import (
    JSON,
    Boolean,
    Column,
    Double,
    ForeignKey,
    Index,
    Integer,
    LargeBinary,
    MetaData,
    Table,
    UniqueConstraint,
    false,
)

from advisor.store.column_types import Day, Flag, Instant, Text

REVISION = "0006"  # the newest migration; knowing it spares each start the import of Alembic

metadata = MetaData(
    naming_convention={
        "pk": "pk_%(table_name)s",
        "fk": "fk_%(table_name)s_%(column_0_name)s",
        "uq": "uq_%(table_name)s_%(column_0_name)s",
        "ix": "ix_%(table_name)s_%(column_0_name)s",
    }
)

sources = Table(
    "sources",
    metadata,
    Column("name", Text, primary_key=True),
    Column("settings_digest", Text, nullable=False),
    Column("attempted_at", Instant, nullable=False),
    Column("fetched_at", Instant),
    Column("not_before", Instant),
    Column("failures", Integer, nullable=False),
    Column("error", Text),
    Column("validators", JSON, nullable=False),
    Column("summary", JSON, nullable=False),
)

# One row holds all of a region's observations: a release revises a million of them at once.
observations = Table(
    "observations",
    metadata,
    Column("source", Text, primary_key=True),
    Column("region", Text, primary_key=True),
    Column("name", Text, nullable=False),
    Column("days", LargeBinary, nullable=False),  # ascending ordinals, little-endian int32, and padding
    Column("incidences", LargeBinary, nullable=False),  # little-endian float64
)

organizations = Table(
    "organizations",
    metadata,
    Column("id", Integer, primary_key=True),
    Column("uid", Text, nullable=False, unique=True),
    Column("name", Text, nullable=False),
    Column("unique_key", Text, nullable=False),  # name_key, or the uid if another organization already had that name
    Column("source", Text, nullable=False),
    Column("regions", Text, nullable=False),  # JSON, as text so that equal ones can be grouped
    Column("profile", JSON, nullable=False),
    Column("send_day", Text, nullable=False),
    Column("send_time", Text, nullable=False),
    Column("timezone", Text, nullable=False),
    Column("language", Text, nullable=False),
    Column("notify", Text, nullable=False),
    Column("paused", Flag, nullable=False),
    # From `settled_at` until `due_at` there is nothing to advise. Empty while a figure is awaited.
    Column("settled_at", Instant),
    Column("due_at", Instant, nullable=False),
    Column("signed_up", Boolean, nullable=False, server_default=false()),  # by a visitor, not by the operator
    Column("deserted_at", Instant),  # when its last recipient left, and the keyed hash of that address
    Column("deserted_by", Text),
    Column("name_key", Text, nullable=False, server_default=""),  # for searching and sorting
    Column("urgency", Integer, nullable=False, server_default="5"),  # of this week's advice; see `Urgency`
    Column("trouble", Text, index=True),  # why the last cycle could not advise it
    Column("closed_days", Text),  # as `org show` writes them
    Column("holiday_region", Text),
    Column("working_week", Text, nullable=False, server_default="mon-fri"),
    Column("works_on_holidays", Flag, nullable=False, server_default=false()),
    Column("channel", Text, index=True),
    Column("link_version", Integer, nullable=False, server_default="0"),  # rises when its lasting links are renewed
    Column("resumed", Boolean, nullable=False, server_default=false()),  # after a pause, and not advised since
    UniqueConstraint("unique_key", name="uq_organizations_name_key"),
    Index("ix_organizations_name", "name_key", "id"),
    Index("ix_organizations_urgency", "urgency", "name_key", "id"),
    Index("ix_organizations_due", "paused", "due_at"),
    Index("ix_organizations_settled", "paused", "settled_at"),
    Index("ix_organizations_need", "paused", "source", "regions", "timezone"),
    sqlite_autoincrement=True,
)


def _addresses(name: str) -> Table:
    return Table(
        name,
        metadata,
        Column("organization_id", ForeignKey("organizations.id", ondelete="CASCADE"), primary_key=True),
        Column("address_key", Text, primary_key=True, index=True),
        Column("address", Text, nullable=False),
        Column("position", Integer, nullable=False),
    )


recipients = _addresses("recipients")
overview_recipients = _addresses("overview_recipients")

# The progress of each overview recipient's weekly overviews.
overviews = Table(
    "overviews",
    metadata,
    Column("address_key", Text, primary_key=True),
    Column("due_at", Instant, nullable=False, index=True),  # until then the next one cannot be ready
    Column("week_start", Day),  # the week of the last overview
    Column("queued_at", Instant),
    Column("earlier_weeks", Text, nullable=False, server_default=""),  # their Mondays, so that none is sent twice
)

consents = Table(
    "consents",
    metadata,
    Column("organization_id", ForeignKey("organizations.id", ondelete="CASCADE"), primary_key=True),
    Column("address_key", Text, primary_key=True),
    Column("given_at", Instant, nullable=False),
    Column("wording", Text, nullable=False),
)

departures = Table("departures", metadata, Column("digest", Text, primary_key=True))

curves = Table(
    "curves",
    metadata,
    Column("digest", Text, primary_key=True),
    Column("risk_ratios", LargeBinary, nullable=False),  # little-endian float64: rows over 0 to n present
)

advice = Table(
    "advice",
    metadata,
    Column("id", Integer, primary_key=True),
    Column("organization_id", ForeignKey("organizations.id", ondelete="CASCADE"), nullable=False),
    Column("week_start", Day, nullable=False, index=True),
    Column("state", Text, nullable=False),  # advice, no_data, closed, or damaged for one that is set aside
    Column("created_at", Instant, nullable=False),
    Column("revision", Integer, nullable=False, server_default="0"),  # how often its advice was replaced
    Column("curve", ForeignKey("curves.digest"), index=True),
    Column("announced", Text),  # the numbers of its mail, for lists and comparisons; empty without a figure
    # week_format.py fills these, and the views `weekly_advice` and `pareto_front` show them.
    Column("source", Text),
    Column("region", Text),
    Column("data_date", Day),
    Column("incidence", Double),
    Column("staff_incidence", Double),
    Column("rho", Double),
    Column("employees", Integer),
    Column("background_present", Integer),
    Column("recommended_present", Integer),
    Column("announced_present", Integer),
    Column("productivity", Double),
    Column("infections", Double),
    Column("limited_by", Text),
    Column("level", Text),
    Column("steps_taken", Text),
    Column("expected_sick_days", Double),
    Column("front", JSON(none_as_null=True)),
    Column("profile", JSON(none_as_null=True)),
    Column("figure", JSON(none_as_null=True)),
    Column("details", JSON(none_as_null=True)),
    UniqueConstraint("organization_id", "week_start"),
    sqlite_autoincrement=True,
)

# What a week's row held when it was found to be unreadable.
damaged_advice = Table(
    "damaged_advice",
    metadata,
    Column("id", Integer, primary_key=True),
    Column("advice_id", ForeignKey("advice.id", ondelete="CASCADE"), nullable=False, index=True),
    Column("cause", Text, nullable=False),
    Column("original", Text, nullable=False),  # its columns as a JSON object, with bytes in hexadecimal
    Column("acknowledged", Boolean, nullable=False),  # by an edit of its organization
)

# The rows that the last cycle found a damaged value in, and their organizations. Their mail waits.
damaged_rows = Table(
    "damaged_rows",
    metadata,
    Column("table_name", Text, primary_key=True),
    Column("row_key", Text, primary_key=True),
    Column("problem", Text, nullable=False),
)

# What earlier releases replaced or deleted when they found a damaged value. Nothing is added to it.
repairs = Table(
    "repairs",
    metadata,
    Column("id", Integer, primary_key=True),
    Column("organization_id", ForeignKey("organizations.id", ondelete="CASCADE"), index=True),
    Column("place", Text, nullable=False),
    Column("action", Text, nullable=False),
    Column("original", Text),  # of an organization or a week: the value in hexadecimal, or a deleted row
    Column("made_at", Instant, nullable=False),
)

outbox = Table(
    "outbox",
    metadata,
    Column("id", Integer, primary_key=True),
    Column("kind", Text, nullable=False),
    Column("organization_id", ForeignKey("organizations.id", ondelete="CASCADE"), index=True),
    Column("advice_id", ForeignKey("advice.id", ondelete="CASCADE"), index=True),
    Column("recipient", Text, nullable=False),
    Column("message_id", Text, nullable=False),
    Column("payload", JSON(none_as_null=True)),
    Column("status", Text, nullable=False),
    Column("created_at", Instant, nullable=False),
    Column("attempts", Integer, nullable=False),
    Column("next_attempt_at", Instant),
    Column("leased_to", Text),
    Column("leased_until", Instant),
    Column("finished_at", Instant),
    Column("error", Text),
    Column("server_reply", Text),
    Column("unconfirmed", Integer, nullable=False, server_default="0"),  # copies that may have arrived
    Column("refused_since", Instant),  # when the server first accepted other mail after rejecting this one
    Column("held_up", Boolean, nullable=False, server_default=false()),  # its last round ended without trying it
    Index("ix_outbox_status", "status", "id"),
    Index("ix_outbox_turn", "status", "attempts", "id"),
    sqlite_autoincrement=True,
)

# How far each site's chat channel is up to date.
channel_states = Table(
    "channel_states",
    metadata,
    Column("organization_id", ForeignKey("organizations.id", ondelete="CASCADE"), primary_key=True),
    Column("looked_at", Text, nullable=False),  # the channel, and the id and revision of the newest advice
    Column("told", Text),  # a digest of what the last post that arrived has asked for; null if that was nothing
)

# Requests that wait for a confirmation by mail: sign-ups, changes and invitations.
signups = Table(
    "signups",
    metadata,
    Column("uid", Text, primary_key=True),
    Column("fields", JSON, nullable=False),
    Column("expires_at", Instant, nullable=False),
)

attempts = Table(
    "attempts",
    metadata,
    Column("key", Text, primary_key=True),
    Column("count", Integer, nullable=False),
    Column("expires_at", Instant, nullable=False),
)

locks = Table(
    "locks",
    metadata,
    Column("name", Text, primary_key=True),
    Column("holder", Text, nullable=False),
    Column("expires_at", Instant, nullable=False),
)

alerts = Table("alerts", metadata, Column("key", Text, primary_key=True))

state = Table("state", metadata, Column("key", Text, primary_key=True), Column("value", Text, nullable=False))
