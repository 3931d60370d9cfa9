"""Each week's advice as one value, a plain key for each name, more on each mail's fate, and overviews."""

import json

import sqlalchemy as sa
from alembic import op

revision = "0003"
down_revision = "0002"
_REPLACED = (
    "incidence",
    "rho",
    "background_present",
    "recommended_present",
    "limited_by",
    "profile",
    "figure",
    "details",
)


def upgrade() -> None:
    _gather_advice()
    _separate_name_keys()
    _add_urgency()
    _add_overviews()
    op.add_column("outbox", sa.Column("server_reply", sa.Text()))
    op.add_column("outbox", sa.Column("unconfirmed", sa.Integer(), nullable=False, server_default="0"))
    op.add_column("outbox", sa.Column("refused_since", sa.DateTime()))


def _gather_advice() -> None:
    """Gather the old columns into one JSON object.

    Revision 0004, which always follows, reads it and fills `announced`.
    """
    op.add_column("advice", sa.Column("announced", sa.Text()))
    op.add_column("advice", sa.Column("content", sa.LargeBinary(), nullable=False, server_default=""))
    db = op.get_bind()
    advice = sa.Table("advice", sa.MetaData(), autoload_with=db)
    weeks = sa.select(advice.c.id, *(advice.c[name] for name in _REPLACED)).order_by(advice.c.id).limit(200)
    # The old columns are emptied too, which makes dropping them quick.
    save = advice.update().where(advice.c.id == sa.bindparam("which")).values(profile={}, figure={}, details={})
    done = 0
    while rows := db.execute(weeks.where(advice.c.id > done)).all():
        db.execute(
            save, [{"which": row.id, "content": json.dumps(row._asdict(), default=repr).encode()} for row in rows]
        )
        done = rows[-1].id
    for name in _REPLACED:
        op.execute(f"ALTER TABLE advice DROP COLUMN {name}")


def _separate_name_keys() -> None:
    """Replace the old keys of namesakes, which were the name, a line break and random blanks."""
    op.alter_column("organizations", "name_key", new_column_name="unique_key")
    op.add_column("organizations", sa.Column("name_key", sa.Text(), nullable=False, server_default=""))
    op.execute("UPDATE organizations SET name_key = unique_key")
    blanks = {"blanks": "\n\t "}
    mend = "UPDATE organizations SET unique_key = uid, name_key = rtrim(name_key, :blanks)"
    op.get_bind().execute(sa.text(f"{mend} WHERE name_key != rtrim(name_key, :blanks)"), blanks)
    op.create_index("ix_organizations_name", "organizations", ["name_key", "id"])


def _add_urgency() -> None:
    op.add_column("organizations", sa.Column("urgency", sa.Integer(), nullable=False, server_default="5"))
    op.create_index("ix_organizations_urgency", "organizations", ["urgency", "name_key", "id"])


def _add_overviews() -> None:
    owner = sa.ForeignKey("organizations.id", ondelete="CASCADE", name="fk_overview_recipients_organization_id")
    op.create_table(
        "overview_recipients",
        sa.Column("organization_id", sa.Integer(), owner, nullable=False),
        sa.Column("address_key", sa.Text(), nullable=False),
        sa.Column("address", sa.Text(), nullable=False),
        sa.Column("position", sa.Integer(), nullable=False),
        sa.PrimaryKeyConstraint("organization_id", "address_key", name="pk_overview_recipients"),
    )
    op.create_index("ix_overview_recipients_address_key", "overview_recipients", ["address_key"])
    op.create_table(
        "overviews",
        sa.Column("address_key", sa.Text(), nullable=False),
        sa.Column("due_at", sa.DateTime(), nullable=False),
        sa.Column("week_start", sa.Date()),
        sa.Column("queued_at", sa.DateTime()),
        sa.Column("week_before", sa.Date()),
        sa.PrimaryKeyConstraint("address_key", name="pk_overviews"),
    )
    op.create_index("ix_overviews_due_at", "overviews", ["due_at"])
