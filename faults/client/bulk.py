"""Sends a long body, and listens for a refusal meanwhile."""

import select
import socket
import time
from contextlib import closing, suppress
from http.client import HTTPException, HTTPResponse

from rig.trial import PATIENCE

from client.web import Browser, Reply, Unanswered


class Bulk:
    def __init__(self, browser: Browser, request: str, kind: str, size: int, start: bytes = b"") -> None:
        self.request, self.began = request, time.monotonic()
        self.link = socket.create_connection(
            ("127.0.0.1", browser.site.ports[0]), PATIENCE, (browser.address, 0)
        )
        headers = browser.headers | {"host": "127.0.0.1", "content-type": kind, "content-length": str(size)}
        lines = "".join(f"{name}: {value}\r\n" for name, value in headers.items())
        self.link.sendall(f"{request} HTTP/1.1\r\n{lines}\r\n".encode() + start)
        self.sent = len(start)

    def pour(self, until: int) -> None:
        """Stops early if it is answered."""
        piece = b"a" * 65536
        with suppress(ConnectionError):
            while (
                self.sent < until and self.events(select.POLLIN | select.POLLOUT, PATIENCE) == select.POLLOUT
            ):
                self.sent += self.link.send(piece[: until - self.sent])

    def is_answered(self, within: float) -> bool:
        return bool(self.events(select.POLLIN, within))

    def events(self, awaited: int, seconds: float) -> int:
        poll = select.poll()
        poll.register(self.link, awaited)
        return sum(events for _, events in poll.poll(seconds * 1000))

    def reply(self) -> Reply:
        with closing(self.link), closing(HTTPResponse(self.link)) as response:
            try:
                response.begin()
                return Reply(self.request, response.status, "", response.read())
            except (OSError, HTTPException) as error:
                raise Unanswered(f"{self.request}: {error!r}") from error
