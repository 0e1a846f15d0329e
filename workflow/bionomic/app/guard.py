"""Lets in only the page that the command opened: its key, its host and its origin.

The key is the first part of every path. A cookie would be sent to the machine's other ports too.
"""

import secrets
from collections.abc import Iterable
from dataclasses import dataclass
from wsgiref.types import StartResponse, WSGIApplication, WSGIEnvironment

from werkzeug.wrappers import Request, Response

from bionomic.display.language import CODES, Language


@dataclass(frozen=True)
class Guard:
    app: WSGIApplication
    host: str  # with its port
    key: str

    def __call__(self, environ: WSGIEnvironment, respond: StartResponse) -> Iterable[bytes]:
        key, slash, rest = environ.get("PATH_INFO", "").removeprefix("/").partition("/")
        origin = f"http://{self.host}"
        is_ours = (
            environ.get("HTTP_HOST") == self.host
            and environ.get("HTTP_ORIGIN", origin) == origin
            and secrets.compare_digest(key.encode(), self.key.encode())
        )
        if not is_ours:
            code = Request(environ).accept_languages.best_match(CODES, "en")
            return Response(Language(code).say("app_refused"), 403)(environ, respond)
        environ |= {"SCRIPT_NAME": f"/{self.key}", "PATH_INFO": slash + rest}
        return self.app(environ, respond)
