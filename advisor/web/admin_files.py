"""The admin's import and downloads. admin.py puts them behind its login."""

import base64
import zlib

from flask import Response, abort, redirect, request, url_for
from flask.typing import ResponseReturnValue

from advisor.answers.corrections import correct
from advisor.answers.overview import overview, overview_file
from advisor.answers.saving import save_imported
from advisor.errors import InputError
from advisor.intake.exporting import export
from advisor.intake.importing import check_import
from advisor.intake.understood import as_understood
from advisor.store import organizations
from advisor.web.changes import changes_in_words
from advisor.web.guards import MAX_UPLOAD
from advisor.web.pages import download, page, service, speech, wake_sender
from advisor.words.choices import KIND_NAMES

_LISTED = 500


def import_file() -> ResponseReturnValue:
    form, checked, refusal, stored, data = request.form, None, None, False, b""
    outdated = []
    if "outdated" in form:
        return _correct_all(set(form["outdated"].split()))
    if request.method == "POST":
        upload = request.files.get("file")
        data = upload.read() if upload else _unpacked(form.get("kept", ""))
        try:
            checked = check_import(
                service(),
                data,
                decimal=form.get("decimal") if form.get("decimal") in (".", ",") else None,
                sheet=form.get("sheet") or None,
                encoding=form.get("encoding") or None,
                ignored=tuple(form.get("ignored", "").split(";")),
                preset=form.get("preset") or None,
            )
            if "dry_run" not in form and (not checked.faults or "skip_invalid" in form):
                outdated = save_imported(service(), checked.added, checked.changed)
                stored = True
                wake_sender()
        except InputError as error:
            refusal = error
    html = page(
        "admin/import",
        typed=form,
        checked=checked,
        changes=[(old.handle, changes_in_words(old, new)) for old, new in checked.changed[:_LISTED]] if checked else [],
        added=[(site.name, as_understood(service(), site, speech())) for site in checked.added[:_LISTED]]
        if checked
        else [],
        kinds=[(name, speech().gettext(said)) for name, said in KIND_NAMES.items() if name != "everyday"],
        listed=_LISTED,
        refusal=refusal,
        stored=stored,
        outdated=outdated,
        kept="" if stored else _packed(data),
    )
    return html, 400 if refusal or (checked and checked.faults and not stored) else 200


def _correct_all(uids: set[str]) -> ResponseReturnValue:
    with service().database.read() as db:
        sites = [site for site in organizations.search(db) if site.uid in uids]
    done = "all_corrected" if correct(service(), sites) else "unchanged"
    wake_sender()
    return redirect(url_for("admin.overview", done=done), 303)


def _packed(data: bytes) -> str:
    """Pack the upload into a hidden field, so that it need not be chosen again and no copy is stored."""
    text = base64.b64encode(zlib.compress(data)).decode() if data else ""
    return text if len(text) < 0.95 * MAX_UPLOAD else ""


def _unpacked(text: str) -> bytes:
    try:
        return zlib.decompressobj().decompress(base64.b64decode(text), MAX_UPLOAD)
    except (ValueError, zlib.error):
        abort(400)


def export_file(kind: str) -> Response:
    with service().database.read() as db:
        found = organizations.search(db)
    return download(export(found, kind == "xlsx", speech().code), f"organizations.{kind}")


def overview_download(kind: str) -> Response:
    rows = overview(service(), request.args.get("q", "").replace("\0", ""), "trouble" in request.args)
    if "acting" in request.args:
        rows = [row for row in rows if row.must_act]
    return download(overview_file(service(), rows, kind == "xlsx", speech().code), f"overview.{kind}")
