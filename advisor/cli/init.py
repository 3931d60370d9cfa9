"""`advisor init`."""

import click

from advisor.errors import InputError


@click.command()
def init() -> None:
    """Write a commented settings file that only you can read.

    Example: advisor --config advisor.toml init
    """
    from importlib.resources import files

    from advisor.settings.loading import settings_path

    path, _ = settings_path(click.get_current_context().find_root().params["config"])
    path.parent.mkdir(parents=True, exist_ok=True)
    try:
        path.touch(0o600, exist_ok=False)
    except FileExistsError:
        raise InputError(f"{path} exists already, and was left as it is") from None
    path.write_bytes(files("advisor.templates").joinpath("advisor.toml").read_bytes())
    click.echo(f"Wrote {path}\nSet url and sender under [mail], then try `advisor mail test ADDRESS`.")


COMMANDS = [init]
