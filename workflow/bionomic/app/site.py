"""The Flask application: its pages, and what they all share."""

from pathlib import Path
from typing import Any
from urllib.parse import urlencode

from flask import Flask, Response, g, render_template, request, send_file
from werkzeug.exceptions import HTTPException, InternalServerError

from bionomic.app.pages import answer, data, settings, start, update
from bionomic.app.pages.common import BAD_INPUT
from bionomic.app.work.jobs import Jobs
from bionomic.app.work.uploads import MOST_FILES
from bionomic.data.reading.files.limits import FILE_BYTES, MEGABYTE
from bionomic.display.language import CODES, Language
from bionomic.keys.errors import InputError
from bionomic.storage.layout import TEMPLATES

MOST_SENT = MOST_FILES * FILE_BYTES + MEGABYTE
_NAMES = {"en": "English", "es": "Español", "fr": "Français", "pt": "Português", "id": "Indonesia"}
_LANGUAGE = "bionomic_language"  # a cookie
_POLICY = (
    "default-src 'none'; style-src 'self'; script-src 'self'; img-src data:; connect-src 'self'; "
    "form-action 'self'; base-uri 'none'; frame-ancestors 'none'"
)


def create_site(folder: Path) -> Flask:
    site = Flask(__package__)
    site.config.update(STUDIES=folder, JOBS=Jobs(), MAX_CONTENT_LENGTH=MOST_SENT)
    site.jinja_env.trim_blocks = site.jinja_env.lstrip_blocks = True
    for page in (start, data, settings, answer, update):
        site.register_blueprint(page.pages)
    site.add_url_rule("/style.css", "style", lambda: send_file(TEMPLATES / "style.css"))
    site.before_request(_choose_language)
    site.context_processor(_for_templates)
    site.after_request(_with_headers)
    site.register_error_handler(HTTPException, _error_page)
    site.register_error_handler(InputError, _refusal_page)
    return site


def _choose_language() -> None:
    # A form says which it was typed in, since another tab may have changed the cookie.
    wished = (
        request.args.get("typed_in"),
        request.args.get("language"),
        request.cookies.get(_LANGUAGE),
    )
    chosen = next((code for code in wished if code in CODES), None)
    g.language = Language(chosen or request.accept_languages.best_match(CODES, "en"))


def _for_templates() -> dict[str, Any]:
    return {
        "say": g.language.say,
        "words": g.language.words,
        "language": g.language.code,
        "languages": _NAMES,
        "in_language": _address_in,
        "most_bytes": FILE_BYTES,
        "most_megabytes": FILE_BYTES // MEGABYTE,
    }


def _address_in(code: str) -> str:
    kept = {key: value for key, value in request.args.items() if key != "typed_in"}
    return f"?{urlencode(kept | {'language': code})}"


def _with_headers(response: Response) -> Response:
    response.headers.setdefault("Content-Security-Policy", _POLICY)
    response.headers["Referrer-Policy"] = "same-origin"  # the address holds the key
    response.headers["X-Content-Type-Options"] = "nosniff"
    response.headers["Cache-Control"] = "no-store"
    if request.args.get("language") in CODES:
        response.set_cookie(_LANGUAGE, g.language.code, samesite="Strict")
    return response


def _error_page(error: HTTPException) -> tuple[str, int]:
    said = {404: "app_not_found", 413: "app_too_much"}.get(error.code or 0, "app_failed")
    cause = error.original_exception if isinstance(error, InternalServerError) else None
    return render_template("error.html", said=said, cause=cause), error.code or 500


def _refusal_page(error: InputError) -> tuple[str, int]:
    """As where a scenario was spoiled in an editor."""
    return render_template("error.html", said="app_failed", cause=error), BAD_INPUT
