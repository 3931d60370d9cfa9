"""`advisor completion`."""

import click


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


COMMANDS = [completion]
