"""`org import` and `org export`."""

from pathlib import Path
from typing import Any

import click

from advisor.cli import options
from advisor.cli.output import note, print_json, progress_bars, table
from advisor.errors import InputError
from fetchers.errors import counted

_SITES_SHOWN = 500  # after an import. A dry run shows all
_WARNINGS_SHOWN = 20


@click.command("import")
@click.argument("file", type=options.FILE)
@click.option("--dry-run", is_flag=True, help="Show the changes, and store nothing.")
@click.option("--skip-invalid", is_flag=True, help="Store the right rows even if others are wrong.")
@click.option(
    "--ignore-column", "ignored", multiple=True, metavar="HEADER", help="A column that is no field. May be repeated."
)
@click.option("--sheet", metavar="NAME", help="Of a workbook with several.")
@click.option("--encoding", metavar="NAME", help="Of a file that is neither Unicode nor Windows-1252.")
@options.preset
@options.decimal
@options.as_json
def import_file(file: Path, dry_run: bool, skip_invalid: bool, as_json: bool, **reading: Any) -> None:
    """Add and update organizations from a CSV or xlsx file, matched by name.

    Example: advisor org import organizations.xlsx --dry-run
    """
    from advisor.answers.saving import save_imported
    from advisor.domain.findings import some_of
    from advisor.intake.importing import check_import
    from advisor.intake.understood import as_understood
    from advisor.words.language import language
    from fetchers.download import read_file
    from fetchers.errors import BadValue, FeedError

    service, preset = options.service(), options.given({"preset": reading.pop("preset")}).get("preset")
    try:
        with progress_bars() as begin:
            checked = check_import(service, read_file(file), progress=begin, preset=preset, **reading)
    except (InputError, BadValue, FeedError) as error:
        raise InputError(str(error), str(file)) from None
    refused = bool(checked.faults) and not skip_invalid
    stored = not (dry_run or refused)
    if stored and (outdated := save_imported(service, checked.added, checked.changed)):
        names = some_of([site.handle for site in outdated])
        note(
            f"This week's advice was made for the earlier profile of {names}. The admin's page can mail a correction. "
            "Until then, a mended address of such a site gets nothing."
        )
    for remark in (*checked.notes, *checked.faults_to_show()):
        note(f"{file.name} {remark}")

    for warning in checked.warnings[:_WARNINGS_SHOWN]:
        note(f"Warning: {file.name} {warning}")
    if (more := len(checked.warnings) - _WARNINGS_SHOWN) > 0:
        note(f"Warning: and {more} more like these")
    added, changes = [site.name for site in checked.added], dict(checked.differences())
    if as_json:
        faults = [{"row": fault.row, "column": fault.column, "reason": fault.error.reason} for fault in checked.faults]
        print_json(
            {"stored": stored, "added": added, "changed": changes, "unchanged": checked.unchanged, "faults": faults}
        )
    elif not refused:
        if stored:
            moved = [("Moved", site) for old, site in checked.changed if old.regions != site.regions]
            for what, site in [*(("Added", site) for site in checked.added), *moved][:_SITES_SHOWN]:
                click.echo(f"{what} {site.name}: {as_understood(service, site, language('en'))}")
        if dry_run and (added or changes):
            new = [(site.name, as_understood(service, site, language("en"))) for site in checked.added]
            edits = [
                (name, f"{field}: {old} → {new}") for name in changes for field, (old, new) in changes[name].items()
            ]
            edits += [
                (old.handle, f"now: {as_understood(service, site, language('en'))}") for old, site in checked.changed
            ]
            edits.sort(key=lambda edit: edit[0])
            table(["Name", "Change"], [*((name, f"new: {understood}") for name, understood in new), *edits])
        counts = f"{len(added)} added, {len(changes)} changed, {checked.unchanged} unchanged"
        skipped = f", {checked.rows_skipped} skipped" if checked.faults else ""
        click.echo(f"{counts}{skipped}.{' Dry run: nothing was stored.' * dry_run}")
    if refused:
        raise InputError("nothing was stored. Mend the rows above, or use --skip-invalid", str(file))
    if checked.faults:
        click.get_current_context().exit(1)


@click.command()
@click.argument("file", type=options.FILE, default="-")
@click.option("--language", metavar="CODE", default="en", help="de: German headers, semicolons and decimal commas.")
def export(file: Path, language: str) -> None:
    """Write all organizations to a .csv or .xlsx file, or as CSV to standard output.

    Example: advisor org export organizations.xlsx
    """
    from advisor.intake import exporting
    from advisor.store import organizations

    with options.service().database.read() as db:
        found = organizations.search(db)
    data = exporting.export(found, file.suffix.lower() == ".xlsx", options.language(language, "messages"))
    with click.open_file(file, "wb") as stream:
        stream.write(data)
    if file != Path("-"):
        click.echo(f"Wrote {counted(len(found), 'organization')} to {file}.")
