"""Locks as rows, consents, who has signed up, departures as keyed hashes, and indexes for what is due."""

import hmac
import secrets

import sqlalchemy as sa
from alembic import op

revision = "0002"
down_revision = "0001"
_SECRET = "SELECT value FROM state WHERE key = 'signing_secret'"


def upgrade() -> None:
    op.create_table(
        "locks",
        sa.Column("name", sa.Text(), nullable=False),
        sa.Column("holder", sa.Text(), nullable=False),
        sa.Column("expires_at", sa.DateTime(), nullable=False),
        sa.PrimaryKeyConstraint("name", name="pk_locks"),
    )
    op.create_index("ix_outbox_turn", "outbox", ["status", "attempts", "id"])
    op.create_table(
        "consents",
        sa.Column("organization_id", sa.Integer(), nullable=False),
        sa.Column("address_key", sa.Text(), nullable=False),
        sa.Column("given_at", sa.DateTime(), nullable=False),
        sa.Column("wording", sa.Text(), nullable=False),
        sa.ForeignKeyConstraint(
            ["organization_id"], ["organizations.id"], name="fk_consents_organization_id", ondelete="CASCADE"
        ),
        sa.PrimaryKeyConstraint("organization_id", "address_key", name="pk_consents"),
    )
    op.add_column("organizations", sa.Column("signed_up", sa.Boolean(), nullable=False, server_default=sa.false()))
    op.add_column("organizations", sa.Column("deserted_at", sa.DateTime()))
    op.add_column("organizations", sa.Column("deserted_by", sa.Text()))
    op.create_index("ix_organizations_due", "organizations", ["paused", "due_at"])
    op.create_index("ix_organizations_settled", "organizations", ["paused", "settled_at"])
    op.create_index("ix_organizations_need", "organizations", ["paused", "source", "regions", "timezone"])
    op.alter_column("departures", "address_key", new_column_name="digest")
    _hash_departures()


def _hash_departures() -> None:
    db = op.get_bind()
    if addresses := list(db.scalars(sa.text("SELECT digest FROM departures"))):
        db.execute(
            sa.text("INSERT INTO state (key, value) VALUES ('signing_secret', :new) ON CONFLICT DO NOTHING"),
            {"new": secrets.token_urlsafe(32)},
        )
        key = f"departure {db.scalar(sa.text(_SECRET))}".encode()
        db.execute(sa.text("DELETE FROM departures"))
        rows = [{"digest": hmac.digest(key, address.encode(), "sha256").hex()} for address in addresses]
        db.execute(sa.text("INSERT INTO departures (digest) VALUES (:digest)"), rows)
