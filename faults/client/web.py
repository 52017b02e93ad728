"""HTTP for a server that may die at any moment."""

import html
import itertools
import json
import random
import re
import ssl
import time
from collections.abc import Mapping
from dataclasses import dataclass, field
from http.client import HTTPConnection, HTTPException, HTTPSConnection
from ipaddress import IPv4Address
from typing import Any
from urllib.parse import urlencode

from rig.trial import PATIENCE, Broken

CLIENT_NUMBERS = itertools.count()


class Unanswered(Broken):
    """The request may or may not have taken effect."""


@dataclass
class Reply:
    request: str
    status: int
    location: str
    body: bytes
    # An earlier try got no answer, and so may have taken effect.
    is_repeat: bool = False

    @property
    def text(self) -> str:
        return self.body.decode(errors="replace")

    def must_be(self, *statuses: int) -> "Reply":
        if self.status not in statuses:
            raise Broken(str(self))
        return self

    def json(self) -> Any:  # noqa: ANN401
        return json.loads(self.must_be(200).body)

    def errcode(self) -> int:
        return int(json.loads(self.body).get("errcode", 0)) if self.body.startswith(b"{") else 0

    def find(self, pattern: str) -> str:
        found = re.search(pattern, f"{self.location}\n{self.text}")
        if not found:
            raise Broken(f"nothing matches {pattern}: {self}")
        return html.unescape(found[1])

    def hidden_fields(self) -> dict[str, str]:
        fields = re.findall(r'<input type="hidden" name="([^"]+)" value="([^"]*)"', self.must_be(200).text)
        return {name: html.unescape(value) for name, value in fields}

    def __str__(self) -> str:
        words = re.sub(r"(<[^>]*>|\s)+", " ", self.text.split("<main")[-1])
        return f"{self.request} answered {self.status} {self.location} {words[:300]}"


@dataclass
class Site:
    """Where requests go, and what became of those that failed."""

    ports: list[int]
    tls: ssl.SSLContext | None = None
    server_errors: list[Reply] = field(default_factory=list)
    # Requests whose connection was made, and then broke.
    cut_off: list[str] = field(default_factory=list)
    # Set at clean-up, so that nobody goes on trying.
    is_closed: bool = False


def new_address() -> str:
    """All of 127/8 is loopback, so each client can have an address of its own."""
    return str(IPv4Address("127.1.0.1") + next(CLIENT_NUMBERS))


class Browser:
    def __init__(self, site: Site, cookies: Mapping[str, str] | None = None, token: str = "") -> None:
        self.site, self.address, self.cookies = site, new_address(), dict(cookies or {})
        self.headers = {"authorization": f"Bearer {token}"} if token else {}

    def get(self, path: str) -> Reply:
        return self.insist("GET", path)

    def post(self, path: str, fields: Mapping[str, str]) -> Reply:
        return self.insist("POST", path, urlencode(fields).encode())

    def call(self, method: str, path: str, body: Mapping[str, object]) -> Reply:
        return self.insist(method, path, json.dumps(body).encode(), "application/json")

    def insist(self, method: str, path: str, body: bytes | None = None, kind: str = "") -> Reply:
        """Sends the very same request until it is answered."""
        deadline, is_repeat = time.monotonic() + PATIENCE, False
        while True:
            try:
                reply = self.once(method, path, body, kind)
            except Unanswered:
                if self.site.is_closed or time.monotonic() > deadline:
                    raise
                is_repeat = True
                time.sleep(0.03)
            else:
                reply.is_repeat = is_repeat
                return reply

    def once(self, method: str, path: str, body: bytes | None = None, kind: str = "") -> Reply:
        """A 5xx is no answer either: the commit may have gone through before the fault."""
        reply = self.exchange(method, path, body, kind)
        if reply.status >= 500:
            self.site.server_errors.append(reply)
            raise Unanswered(str(reply))
        return reply

    def exchange(self, method: str, path: str, body: bytes | None = None, kind: str = "") -> Reply:
        request, connection = f"{method} {path.partition('?')[0]}", self.connection()
        headers = self.headers | {"cookie": "; ".join(map("=".join, self.cookies.items()))}
        if body is not None:
            headers["content-type"] = kind or "application/x-www-form-urlencoded"
        try:
            connection.connect()
        except OSError as error:
            raise Unanswered(f"{request}: {error!r}") from error
        try:
            try:
                connection.request(method, path, body, headers)
            except ConnectionError:
                # A refusal can come before the whole body has gone.
                pass
            response = connection.getresponse()
            reply = Reply(request, response.status, response.headers.get("location", ""), response.read())
        except (OSError, HTTPException) as error:
            self.site.cut_off.append(request)
            raise Unanswered(f"{request}: {error!r}") from error
        finally:
            connection.close()
        for line in response.headers.get_all("set-cookie", []):
            name, _, value = line.split(";")[0].partition("=")
            self.cookies[name] = value
        return reply

    def connection(self) -> HTTPConnection:
        """A new one for each request, so that a broken one means that this request was cut off."""
        port, source = random.choice(self.site.ports), (self.address, 0)
        if self.site.tls:
            tls = self.site.tls
            return HTTPSConnection("127.0.0.1", port, timeout=PATIENCE, source_address=source, context=tls)
        return HTTPConnection("127.0.0.1", port, timeout=PATIENCE, source_address=source)
