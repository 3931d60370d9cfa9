"""`advisor preview`."""

import re
from pathlib import Path

import click

from advisor.cli import options
from advisor.cli.output import note


@click.command()
@click.argument("name")
@click.option(
    "--output", "-o", type=options.FILE, metavar="FILE", help="A .eml, .html or .txt file. Default: NAME-WEEK.eml."
)
@click.option("--fresh", is_flag=True, help="Compute it from today's profile and figures, even if advice is stored.")
@options.now
def preview(name: str, output: Path | None, fresh: bool, now: str | None) -> None:
    """Write this week's mail to a file. Nothing is sent, and no advice stored.

    Example: advisor preview Acme --output mail.html
    """
    from advisor.answers.preview import stored_advice, unstored_advice
    from advisor.store.outbox import new_message_id

    service = options.service(now)
    owner = options.organization(service, name)
    advice = None if fresh else stored_advice(service, owner)
    outdated = advice is not None and advice.week_start != owner.slot.week_start(service.clock.now())
    if advice is None or (outdated and now):
        advice = unstored_advice(service, owner)
    elif outdated:
        note(f"This is the latest stored advice, for the week of {advice.week_start}. --fresh computes this week's.")

    # the preview has no links, because they are personal to each recipient
    content = service.composer.weekly(owner, advice, None)
    file = output or Path(re.sub(r"\W+", "-", f"{owner.name[:40]} {advice.week_start}").strip("-") + ".eml")
    recipient = next(iter(owner.emails), service.settings.mail.sender_address)
    message = service.composer.message(
        content, recipient, new_message_id(service.settings.mail.domain), service.clock.now()
    )
    forms = {".html": content.standalone_html().encode(), ".txt": content.text.encode()}
    file.write_bytes(forms.get(file.suffix.lower(), message))
    click.echo(f"Wrote {file.absolute()}")


COMMANDS = [preview]
