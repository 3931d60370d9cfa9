"""Setting up and moving house: demo, init, admin password, backup, restore, completion."""

import shlex
import sys
from pathlib import Path

import click

from advisor.cli import options
from advisor.cli.output import print_json
from advisor.errors import InputError

_SHORTEST_PASSWORD = 8


@click.command()
@click.option(
    "--folder", type=click.Path(path_type=Path, file_okay=False), metavar="FOLDER", help="Default: a new temporary one."
)
@options.as_json
def demo(folder: Path | None, as_json: bool) -> None:
    """Try it all offline, on invented figures, in a folder of its own.

    Example: advisor demo --folder demo-output
    """
    from tempfile import mkdtemp

    from advisor.clock import Clock
    from advisor.demo import PREVIEW, SETTINGS, make_demo

    folder = (folder or Path(mkdtemp(prefix="advisor-demo-"))).absolute()
    mails = make_demo(folder, Clock())
    if as_json:
        print_json({"mails": list(map(str, mails)), "html": str(folder / PREVIEW), "config": str(folder / SETTINGS)})
        return
    program = [sys.executable, "-m", "advisor"] if sys.argv[0].endswith(".py") else sys.argv[:1]
    serve = shlex.join([*program, "--config", str(folder / SETTINGS), "serve", "--with-daemon"])
    click.echo(
        f"The demo has advised {len(mails)} organizations on invented figures. Its mail went to files, not out.\n"
    )
    click.echo(f"Open this mail:   {mails[0]}\nOr in a browser:  {folder / PREVIEW}\n")
    click.echo(f"For the web pages, run this and open http://127.0.0.1:8000\n  {serve}")


@click.command()
def init() -> None:
    """Write a commented settings file that only you can read.

    Example: advisor --config advisor.toml init
    """
    from importlib.resources import files

    from advisor.settings_file import settings_path

    path, _ = settings_path(click.get_current_context().find_root().params["config"])
    path.parent.mkdir(parents=True, exist_ok=True)
    try:
        path.touch(0o600, exist_ok=False)
    except FileExistsError:
        raise InputError(f"{path} exists already, and was left as it is") from None
    path.write_bytes(files("advisor.templates").joinpath("advisor.toml").read_bytes())
    click.echo(f"Wrote {path}\nSet url and sender under [mail], then try `advisor mail test ADDRESS`.")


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


@click.command()
@click.argument("file", type=options.FILE)
def backup(file: Path) -> None:
    """Write a consistent copy of the database, while the service runs.

    Example: advisor backup advisor-backup.db
    """
    from advisor.store.backup import back_up

    back_up(options.service().database, file.absolute())
    click.echo(f"Wrote {file}")


@click.command()
@click.argument("file", type=options.FILE)
def restore(file: Path) -> None:
    """Fill an empty database, SQLite or PostgreSQL, from a backup.

    Example: advisor restore advisor-backup.db
    """
    from advisor.store import backup

    database = options.service().database
    backup.restore(file, database)
    click.echo(f"Restored {file} into {database.name}")


@click.command()
@click.argument("shell", type=click.Choice(["bash", "zsh", "fish"]))
def completion(shell: str) -> None:
    """Print the script that completes commands and flags in a shell.

    Example: eval "$(advisor completion bash)"
    """
    from click.shell_completion import shell_complete

    shell_complete(
        click.get_current_context().find_root().command, {}, "advisor", "_ADVISOR_COMPLETE", f"{shell}_source"
    )


COMMANDS = [demo, init, admin, backup, restore, completion]
