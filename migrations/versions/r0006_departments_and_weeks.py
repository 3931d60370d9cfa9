"""Adds working weeks, lasting links, chat channels, the view of departments, and marks for resumed or damaged rows."""

import sqlalchemy as sa
from alembic import op

revision = "0006"
down_revision = "0005"

# Details that are damaged, or have no list of departments, give no rows.
_DEPARTMENTS = {
    "sqlite": (
        "json_each(CASE WHEN json_valid(a.details) THEN a.details END, '$.departments') part",
        "part.type = 'object'",
        "json_extract(part.value, '$.{}')",
    ),
    "postgresql": (
        "json_array_elements(CASE WHEN json_typeof(a.details -> 'departments') = 'array' "
        "THEN a.details -> 'departments' END) part",
        "json_typeof(part) = 'object'",
        "part ->> '{}'",
    ),
}


def upgrade() -> None:
    op.add_column("organizations", sa.Column("working_week", sa.Text(), nullable=False, server_default="mon-fri"))
    for name in ("works_on_holidays", "resumed"):
        op.add_column("organizations", sa.Column(name, sa.Boolean(), nullable=False, server_default=sa.false()))
    for table, name in (("organizations", "link_version"), ("advice", "revision")):
        op.add_column(table, sa.Column(name, sa.Integer(), nullable=False, server_default="0"))
    op.add_column("organizations", sa.Column("channel", sa.Text()))
    op.create_index("ix_organizations_channel", "organizations", ["channel"])
    op.create_table(
        "channel_states",
        sa.Column("organization_id", sa.Integer(), nullable=False),
        sa.Column("looked_at", sa.Text(), nullable=False),
        sa.Column("told", sa.Text()),
        sa.ForeignKeyConstraint(
            ["organization_id"], ["organizations.id"], name="fk_channel_states_organization_id", ondelete="CASCADE"
        ),
        sa.PrimaryKeyConstraint("organization_id", name="pk_channel_states"),
    )
    op.create_table(
        "damaged_rows",
        sa.Column("table_name", sa.Text(), nullable=False),
        sa.Column("row_key", sa.Text(), nullable=False),
        sa.Column("problem", sa.Text(), nullable=False),
        sa.PrimaryKeyConstraint("table_name", "row_key", name="pk_damaged_rows"),
    )
    _add_open_days_to_weekly_advice()
    _create_department_advice()


def _add_open_days_to_weekly_advice() -> None:
    is_sqlite = op.get_bind().dialect.name == "sqlite"
    in_sqlite = "json_extract(CASE WHEN json_valid(a.details) THEN a.details END, '$.open_days')"
    days = in_sqlite if is_sqlite else "a.details ->> 'open_days'"
    for sign in '[]" ':  # what remains of the JSON list is its dates, joined by commas
        days = f"replace({days}, '{sign}', '')"
    if is_sqlite:
        op.execute("DROP VIEW weekly_advice")
    # On PostgreSQL, replacing keeps the view's grants, and the views that analysts have built on it.
    op.execute(f"""
CREATE {"" if is_sqlite else "OR REPLACE"} VIEW weekly_advice AS
SELECT a.organization_id, o.name AS organization, a.week_start, a.state, a.source, a.region, a.data_date,
       a.incidence, a.rho, a.employees, a.background_present, a.recommended_present, a.announced_present,
       a.productivity, a.infections, a.limited_by, a.level, a.steps_taken, a.expected_sick_days, {days} AS open_days
FROM advice a JOIN organizations o ON o.id = a.organization_id
WHERE a.state <> 'damaged'
""")


def _create_department_advice() -> None:
    parts, is_department, value = _DEPARTMENTS[op.get_bind().dialect.name]
    op.execute(f"""
CREATE VIEW department_advice AS
SELECT a.organization_id, o.name AS organization, a.week_start,
       {value.format("name")} AS department,
       CAST({value.format("employees")} AS integer) AS employees,
       CAST({value.format("usual_present")} AS integer) AS usual_present,
       CAST({value.format("present")} AS integer) AS recommended_present,
       CAST({value.format("announced_present")} AS integer) AS announced_present
FROM advice a JOIN organizations o ON o.id = a.organization_id, {parts}
WHERE a.state = 'advice' AND {is_department}
""")
