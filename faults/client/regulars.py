"""People who were logged in before a flood, and go on using their sessions through it."""

import threading
import time
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from urllib.parse import urlencode

from client.cast import Cast, log_in
from client.citizen import DIALECT
from client.web import Browser, Reply, Site


class Regulars:
    def __init__(self, site: Site, cast: Cast) -> None:
        self.citizen, self.system = Browser(site), cast.systems[0]
        log_in(self.citizen, "/login", cast.citizens[0])
        self.accessor = Browser(site, cast.staff_cookies["accessor"])

    @contextmanager
    def at_work(self) -> Iterator[list[float]]:
        """Gives the seconds that each of their requests took. None is retried, and any failure is raised."""
        stopping, timings = threading.Event(), list[float]()

        def timed(browser: Browser, path: str, status: int) -> Reply:
            began = time.monotonic()
            reply = browser.once("GET", path).must_be(status)
            timings.append(time.monotonic() - began)
            return reply

        def work() -> None:
            while not stopping.is_set():
                code = timed(self.citizen, self.system.link(DIALECT), 302).find(r"[?&]code=([^&\s]+)")
                issued = timed(
                    self.citizen, f"{DIALECT}/access_token?{urlencode(self.system.exchange(code))}", 200
                )
                timed(self.citizen, f"{DIALECT}/tokeninfo?access_token={issued.json()['access_token']}", 200)
                timed(self.accessor, "/portal/systems", 200)
                stopping.wait(0.05)

        with ThreadPoolExecutor(1) as pool:
            working = pool.submit(work)
            try:
                yield timings
            finally:
                stopping.set()
            working.result()
