"""Adds the region whose public holidays an organization has."""

import sqlalchemy as sa
from alembic import op

revision = "0005"
down_revision = "0004"


def upgrade() -> None:
    op.add_column("organizations", sa.Column("holiday_region", sa.Text()))
