"""Clerks and citizens at work on threads, while a scenario breaks things."""

import random
import threading
import time
from collections.abc import Callable

from rig.trial import Broken, Trial, wait_for

from client.cast import Cast
from client.citizen import Citizen
from client.clerk import Clerk
from client.ledger import Ledger
from client.web import Site

PORTAL = ("drafts", "edits", "uploads", "transitions", "archives", "secrets collected", "secrets revoked")
LOGINS = ("sessions", "codes", "codes spent", "refreshes", "tokens revoked", "logouts")


class Load:
    def __init__(self, trial: Trial, site: Site, cast: Cast, clerks: int = 3, citizens: int = 3) -> None:
        self.site, self.cast, self.ledger = site, cast, Ledger()
        self.kinds = (PORTAL if clerks else ()) + (LOGINS if citizens else ())
        self.stopping = threading.Event()
        self.errors: list[Exception] = []
        self.threads = [
            threading.Thread(
                target=self.repeat, args=(work, random.Random(trial.random.random())), daemon=True
            )
            for work in [self.file_a_case] * clerks + [self.pay_a_visit] * citizens
        ]
        trial.cleanup.callback(self.abandon)
        for thread in self.threads:
            thread.start()

    def repeat(self, work: Callable[[random.Random], None], dice: random.Random) -> None:
        try:
            while not self.stopping.is_set():
                work(dice)
        except Exception as error:  # noqa: BLE001 (`check` raises it on the scenario's thread)
            self.errors.append(error)

    def file_a_case(self, dice: random.Random) -> None:
        steps = list(Clerk(self.site, self.cast, self.ledger, dice).steps().values())
        # Some stop on the way, so that every stage is there to compare.
        for step in steps[: dice.randrange(1, len(steps))] if dice.random() < 0.25 else steps:
            if not self.stopping.is_set():
                step()

    def pay_a_visit(self, dice: random.Random) -> None:
        Citizen(self.site, self.cast, self.ledger, dice).wander()

    def check(self) -> None:
        if self.errors:
            raise Broken(f"a client could not go on: {self.errors[0]!r}") from self.errors[0]

    def lacking(self, each: int, since: float = 0) -> list[str]:
        """The kinds of action that have been acknowledged fewer times than that."""
        self.check()
        counts = self.ledger.counts(since)
        return [kind for kind in self.kinds if counts[kind] < each]

    def progress(self, each: int) -> None:
        """Waits until every kind of action has been acknowledged that many more times."""
        since = time.monotonic()
        wait_for("every kind of action to succeed", lambda: not self.lacking(each, since), pause=0.1)

    def finish(self) -> Ledger:
        """Each client first gets an answer to its request in hand, so that nothing stays in doubt."""
        self.stopping.set()
        for thread in self.threads:
            thread.join()
        self.check()
        return self.ledger

    def abandon(self) -> None:
        self.stopping.set()
        self.site.is_closed = True
