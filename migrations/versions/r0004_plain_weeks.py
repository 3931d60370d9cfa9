"""Each week's advice as ordinary columns and JSON, the two views, and a place for rows that cannot be read."""

import json
import zlib
from typing import Any

import sqlalchemy as sa
from alembic import op

from advisor.domain.advice import Advice, urgency_of
from advisor.store import first_week_format, week_format
from advisor.store.stored_values import Unreadable, validated

revision = "0004"
down_revision = "0003"

# Schema 0003 compressed each week with a preset dictionary of zlib's, made of exactly these words.
_COMMON_KEYS = """
profile employees vaccinated test_interval home_productivity contacts beta vaccine_effect min_occupancy
max_occupancy risk_floor risk_ceiling method test_sensitivity regional_vaccinated visitor_contacts air_changes masks
stay_home_when_ill sick_day_limit mixing departments usual_days steps caution outcome incidence staff_incidence rho
background_present recommended_present productivity risk_ratio infections limited_by allowed_present parts influenza
covid other incidence_range level sick_days sick_days_with_everybody announced_present usual_present days_on_site
sick_days_usual working_days_lost expected_sick_days sick_days_saved_range levers field value present other_method
measures within_limit risk_reduction sick_days_saved warnings announced occupancy bounds fewest_present most_present
compared_with illness_spared days_lost_at_home budget over_risk_budget over_sick_day_limit steady_range assumed
has_tests usual_air concerns highlight mix front steps_needed steps_are_enough figure source regions day reported
current trend multiplier official fallback_for state_stands_in window_days disease credit acts_as rough estimate
weeks_ahead likely_within missing state_influenza holidays states lift lift_when_surveyed
national_lift_when_surveyed week_start previous course heading because_of_holidays more_of less_of
reminds_of_vaccination introduces_steps advised_on
"""
_DICTIONARY = "".join(f',"{key}":' for key in _COMMON_KEYS.split()).encode()

_NEW_COLUMNS: dict[str, Any] = {
    "source": sa.Text(),
    "region": sa.Text(),
    "data_date": sa.Date(),
    **dict.fromkeys(("incidence", "staff_incidence", "rho"), sa.Double()),
    **dict.fromkeys(("employees", "background_present", "recommended_present", "announced_present"), sa.Integer()),
    **dict.fromkeys(("productivity", "infections"), sa.Double()),
    **dict.fromkeys(("limited_by", "level", "steps_taken"), sa.Text()),
    "expected_sick_days": sa.Double(),
    **dict.fromkeys(("front", "profile", "figure", "details"), sa.JSON(none_as_null=True)),
}

_WEEKLY_ADVICE = """
CREATE VIEW weekly_advice AS
SELECT a.organization_id, o.name AS organization, a.week_start, a.state, a.source, a.region, a.data_date,
       a.incidence, a.rho, a.employees, a.background_present, a.recommended_present, a.announced_present,
       a.productivity, a.infections, a.limited_by, a.level, a.steps_taken, a.expected_sick_days
FROM advice a JOIN organizations o ON o.id = a.organization_id
WHERE a.state <> 'damaged'
"""

# A row of `front` is [present, productivity, risk_ratio]. A front that is no JSON list gives no rows.
_POINTS = {
    "sqlite": """
    SELECT a.organization_id, a.week_start, a.employees, a.staff_incidence,
           json_extract(point.value, '$[0]') AS present,
           json_extract(point.value, '$[1]') AS productivity,
           json_extract(point.value, '$[2]') AS risk_ratio
    FROM advice a, json_each(CASE WHEN json_valid(a.front) THEN a.front END) point
    WHERE point.type = 'array'
    """,
    "postgresql": """
    SELECT a.organization_id, a.week_start, a.employees, a.staff_incidence,
           CAST(point ->> 0 AS integer) AS present,
           CAST(point ->> 1 AS double precision) AS productivity,
           CAST(point ->> 2 AS double precision) AS risk_ratio
    FROM advice a, json_array_elements(CASE WHEN json_typeof(a.front) = 'array' THEN a.front END) point
    WHERE json_typeof(point) = 'array'
    """,
}
_PARETO_FRONT = """
CREATE VIEW pareto_front AS
SELECT p.organization_id, o.name AS organization, p.week_start, p.present,
       CAST(p.present AS double precision) / p.employees AS occupancy,
       p.productivity,
       p.employees * {least}(p.staff_incidence / 100000 * p.risk_ratio, 1.0) AS infections,
       p.risk_ratio
FROM ({points}) p JOIN organizations o ON o.id = p.organization_id
"""


def upgrade() -> None:
    op.add_column("organizations", sa.Column("trouble", sa.Text()))
    op.add_column("organizations", sa.Column("closed_days", sa.Text()))
    op.create_index("ix_organizations_trouble", "organizations", ["trouble"])
    for name, column_type in _NEW_COLUMNS.items():
        op.add_column("advice", sa.Column(name, column_type))
    _convert_weeks(_create_damaged_advice())
    op.execute("ALTER TABLE advice DROP COLUMN content")
    _set_urgency()
    dialect = op.get_bind().dialect.name
    op.execute(_WEEKLY_ADVICE)
    op.execute(_PARETO_FRONT.format(points=_POINTS[dialect], least="min" if dialect == "sqlite" else "least"))


def _create_damaged_advice() -> sa.Table:
    week = sa.ForeignKey("advice.id", ondelete="CASCADE", name="fk_damaged_advice_advice_id")
    table = op.create_table(
        "damaged_advice",
        sa.Column("id", sa.Integer(), nullable=False),
        sa.Column("advice_id", sa.Integer(), week, nullable=False),
        sa.Column("cause", sa.Text(), nullable=False),
        sa.Column("original", sa.Text(), nullable=False),
        sa.Column("acknowledged", sa.Boolean(), nullable=False),
        sa.PrimaryKeyConstraint("id", name="pk_damaged_advice"),
    )
    op.create_index("ix_damaged_advice_advice_id", "damaged_advice", ["advice_id"])
    return table


def _convert_weeks(damaged_advice: sa.Table) -> None:
    db = op.get_bind()
    kept = [sa.column("id"), sa.column("week_start", sa.Date()), sa.column("state"), sa.column("announced")]
    new = [sa.column(name, column_type) for name, column_type in _NEW_COLUMNS.items()]
    advice = sa.table("advice", *kept, *new, sa.column("curve"), sa.column("content", sa.LargeBinary()))
    curves = sa.table("curves", sa.column("digest"), sa.column("risk_ratios"))
    content = sa.cast(advice.c.content, sa.LargeBinary()).label("content")  # SQLite would also hold a text there
    weeks = sa.select(*kept, content, curves.c.risk_ratios).outerjoin(curves, curves.c.digest == advice.c.curve)
    save = advice.update().where(advice.c.id == sa.bindparam("which")).values(content=b"")
    done = 0
    while rows := db.execute(weeks.where(advice.c.id > done).order_by(advice.c.id).limit(50)).all():
        converted = []
        for row in rows:
            try:
                columns = week_format.row_of(_advice_of(row))
            except Unreadable as error:  # any other error is ours, and must abort the upgrade
                original = json.dumps({"state": row.state, "announced": row.announced, "content": row.content.hex()})
                aside = {"advice_id": row.id, "cause": str(error), "original": original, "acknowledged": False}
                db.execute(damaged_advice.insert(), aside)
                columns = {"state": "damaged"}
            converted.append(
                {name: columns.get(name) for name in ("state", "announced", *_NEW_COLUMNS)} | {"which": row.id}
            )
        db.execute(save, converted)
        done = rows[-1].id


def _advice_of(row: Any) -> Advice:
    curves = row.risk_ratios and bytes(row.risk_ratios)
    if row.content.startswith(b"{"):  # the columns of schema 0002, as revision 0003 has gathered them
        return first_week_format.advice_of(_parsed(row.content), row.week_start, curves)
    (week,) = validated(tuple[dict[str, Any]], _parsed(_decompressed(row.content)))
    outcome = validated(dict[str, Any], week.pop("outcome", None) or {})
    details = week | outcome | {"illness_trend": week.get("course"), "disease_weights": outcome.get("mix")}
    columns = {"profile": week.get("profile"), "figure": week.get("figure"), "details": details}
    return week_format.advice_of({**row._mapping, **columns}, curves)


def _decompressed(content: bytes) -> bytes:
    unpacker = zlib.decompressobj(zdict=_DICTIONARY)
    try:
        text = unpacker.decompress(content)
    except zlib.error as error:
        raise Unreadable(f"its content cannot be decompressed: {error}") from None
    if not unpacker.eof:
        raise Unreadable("its compressed content is cut short")
    return text


def _parsed(text: bytes) -> Any:
    try:
        return json.loads(text)
    except ValueError as error:
        raise Unreadable(f"its content is not JSON: {error}") from None


def _set_urgency() -> None:
    """Set each organization's urgency from its newest week.

    If that is damaged, the next cycle checks the organization.
    """
    db = op.get_bind()
    newest = """
        SELECT o.id, a.state, a.announced FROM organizations o JOIN advice a ON a.organization_id = o.id
        WHERE NOT o.paused AND a.week_start = (SELECT max(week_start) FROM advice WHERE organization_id = o.id)
    """
    weeks = db.execute(sa.text(newest)).all()
    if rows := [
        {"id": week.id, "urgency": int(urgency_of(week_format.announced_of(week.announced)))} for week in weeks
    ]:
        db.execute(sa.text("UPDATE organizations SET urgency = :urgency WHERE id = :id"), rows)
    if rows := [{"id": week.id} for week in weeks if week.state == "damaged"]:
        db.execute(sa.text("UPDATE organizations SET settled_at = NULL WHERE id = :id"), rows)
