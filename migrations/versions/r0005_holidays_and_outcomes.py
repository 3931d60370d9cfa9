"""Adds holiday regions, marks mail that was left untried, lists the weeks of overviews, and records repairs."""

import sqlalchemy as sa
from alembic import op

revision = "0005"
down_revision = "0004"


def upgrade() -> None:
    op.add_column("organizations", sa.Column("holiday_region", sa.Text()))
    op.add_column("outbox", sa.Column("held_up", sa.Boolean(), nullable=False, server_default=sa.false()))
    op.execute("UPDATE outbox SET held_up = TRUE WHERE status = 'pending' AND error > '' AND refused_since IS NULL")
    op.create_index("ix_advice_week_start", "advice", ["week_start"])
    op.add_column("overviews", sa.Column("earlier_weeks", sa.Text(), nullable=False, server_default=""))
    op.execute("UPDATE overviews SET earlier_weeks = CAST(week_before AS TEXT) WHERE week_before IS NOT NULL")
    op.execute("ALTER TABLE overviews DROP COLUMN week_before")
    owner = sa.ForeignKey("organizations.id", ondelete="CASCADE", name="fk_repairs_organization_id")
    op.create_table(
        "repairs",
        sa.Column("id", sa.Integer(), nullable=False),
        sa.Column("organization_id", sa.Integer(), owner),
        sa.Column("place", sa.Text(), nullable=False),
        sa.Column("action", sa.Text(), nullable=False),
        sa.Column("original", sa.Text()),
        sa.Column("made_at", sa.DateTime(), nullable=False),
        sa.PrimaryKeyConstraint("id", name="pk_repairs"),
    )
    op.create_index("ix_repairs_organization_id", "repairs", ["organization_id"])
