"""`advisor admin password`."""

import sys

import click

from advisor.cli import options
from advisor.errors import InputError

_SHORTEST_PASSWORD = 8


@click.group()
def admin() -> None:
    """Open the admin pages.

    Example: advisor admin password
    """


@admin.command()
def password() -> None:
    """Set the admin password, from a prompt or standard input. It ends all admin sessions.

    Example: advisor admin password
    """
    from werkzeug.security import generate_password_hash

    from advisor.store import state

    service = options.service()
    if sys.stdin.isatty():
        secret = click.prompt("New admin password", hide_input=True, confirmation_prompt=True)
    else:
        secret = sys.stdin.readline().rstrip("\r\n")
    if len(secret) < _SHORTEST_PASSWORD:
        raise InputError(f"must have at least {_SHORTEST_PASSWORD} characters", "password")
    with service.database.write() as db:
        state.put(db, state.ADMIN_PASSWORD, generate_password_hash(secret))
    click.echo("The password is set. The admin pages are at /admin.")


COMMANDS = [admin]
