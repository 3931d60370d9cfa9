"""Creates the Flask application, with its pages and error handlers."""

import logging
import math
from collections.abc import Callable, Iterable
from datetime import timedelta
from urllib.parse import urlsplit
from wsgiref.types import StartResponse, WSGIApplication, WSGIEnvironment

from flask import Flask, Response, abort, jsonify, request, send_from_directory
from flask.typing import ResponseReturnValue
from flask_wtf.csrf import CSRFProtect
from werkzeug.exceptions import HTTPException, NotFound
from werkzeug.middleware.proxy_fix import ProxyFix

from advisor.errors import InputError, ServiceError
from advisor.service import Service
from advisor.web import admin, api, confirm, explore, guards, lasting, manage, staff_notice, subscribe
from advisor.web.pages import is_for_the_staff, page, remember_language
from advisor.words.rendering import template_folders

log = logging.getLogger(__name__)


def create_app(service: Service, wake: Callable[[], None] = lambda: None) -> Flask:
    """Create the application. `wake` is called when there is new mail to send."""
    settings = service.settings
    if settings.web.signup and not settings.base_url:
        raise InputError("needs base_url, for the link in the confirmation mail", "web.signup")
    app = Flask(__name__, static_folder=None)
    app.config.update(
        SERVICE=service,
        WAKE=wake,
        SECRET_KEY=service.secret,
        SESSION_COOKIE_NAME="advisor",
        SESSION_COOKIE_SAMESITE="Lax",
        SESSION_COOKIE_SECURE=settings.base_url.startswith("https:"),
        SESSION_REFRESH_EACH_REQUEST=False,
        PERMANENT_SESSION_LIFETIME=timedelta(hours=12),
        WTF_CSRF_TIME_LIMIT=None,
        WTF_CSRF_SSL_STRICT=False,  # it needs the Referer, which we withhold because links hold tokens
    )
    guards.install(app, settings.web.requests_per_minute)
    app.before_request(admin.refuse_strangers)  # before the CSRF check, which would read a stranger's upload
    CSRFProtect(app).exempt(subscribe.unsubscribe)  # mail providers post to it; its token is its authority
    for part in (explore, subscribe, confirm, manage, staff_notice, lasting, admin, api):
        app.register_blueprint(part.pages)
    app.after_request(remember_language)
    app.register_error_handler(Exception, _failure)

    @app.get("/static/<name>")
    def static(name: str) -> Response:
        for folder in template_folders(settings.templates):
            try:
                return send_from_directory(f"{folder}/web/static", name, max_age=600)
            except NotFound:
                continue
        abort(404)

    mounted = _mounted_at(urlsplit(settings.base_url).path, app.wsgi_app)
    app.wsgi_app = ProxyFix(mounted, x_for=settings.web.proxies, x_proto=0)  # type: ignore[method-assign]
    return app


def _mounted_at(prefix: str, app: WSGIApplication) -> WSGIApplication:
    """Serve below the path of base_url, whether or not the proxy strips it."""

    def mounted(environ: WSGIEnvironment, start: StartResponse) -> Iterable[bytes]:
        environ["SCRIPT_NAME"] = prefix
        if f"{environ['PATH_INFO']}/".startswith(f"{prefix}/"):
            environ["PATH_INFO"] = environ["PATH_INFO"].removeprefix(prefix) or "/"
        return app(environ, start)

    return mounted


def _failure(error: Exception) -> ResponseReturnValue:
    headers = {}
    if isinstance(error, HTTPException):
        status = error.code or 500
        headers = {name: value for name, value in error.get_headers() if name != "Content-Type"}
    else:
        status = 503 if isinstance(error, ServiceError) else 500
        # The rule, not the path: a path may hold a token.
        log.error("%s failed: %s", request.url_rule, error, exc_info=None if status == 503 else error)
    if request.path.startswith(("/api/", "/healthz", "/metrics", "/openapi")):
        return jsonify(error=getattr(error, "name", None) or "The service is unavailable"), status, headers
    minutes = math.ceil(int(headers.get("Retry-After", 60)) / 60)
    if status in (403, 404) and is_for_the_staff():
        return staff_notice.dead_link_page(), status, headers
    return page("error", status=status, minutes=minutes), status, headers
