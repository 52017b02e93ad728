"""What the product has acknowledged."""

import time
from collections import Counter
from dataclasses import dataclass, field, replace
from typing import Any, Literal

from client.cast import BusinessSystem

NAME_PREFIX = "故障演练"


@dataclass(frozen=True)
class State:
    """All that is compared of one system. The default is one that does not exist."""

    number: str | None = None
    stage: str | None = None
    version: int = 0
    timeline: tuple[str, ...] = ()
    answers: dict[str, str] = field(default_factory=dict)
    # The SHA-256 of each slot's content.
    files: dict[str, str] = field(default_factory=dict)
    clients: dict[str, str] = field(default_factory=dict)
    # The names of those that work.
    secrets: frozenset[str] = frozenset()
    archive_number: str | None = None
    # The slots whose content is in the archive's ZIP.
    archive: frozenset[str] = frozenset()


@dataclass
class Case:
    """One system's way through the portal."""

    id: str
    name: str
    # The state after each step, with the time at which the client knew of it.
    history: list[tuple[float, State]] = field(default_factory=lambda: [(0.0, State())])
    # By a name such as `test 1`. One whose reply was lost is not here.
    secrets: dict[str, str] = field(default_factory=dict)

    @property
    def state(self) -> State:
        return self.history[-1][1]

    def advance(self, **changes: Any) -> None:  # noqa: ANN401
        self.history.append((time.monotonic(), replace(self.state, **changes)))


@dataclass
class Credential:
    kind: Literal["code", "access token", "refresh token"]
    value: str
    system: BusinessSystem
    # A code is never live here: it is recorded once it is spent.
    is_live: bool


@dataclass
class Visit:
    """One citizen's session, from an address that no other has."""

    address: str
    cookies: dict[str, str]
    began: float
    ended: float = float("inf")
    is_live: bool = True
    credentials: list[Credential] = field(default_factory=list)
    # The events that the audit trail must have from this address.
    events: Counter[str] = field(default_factory=Counter)


@dataclass
class Ledger:
    cases: list[Case] = field(default_factory=list)
    visits: list[Visit] = field(default_factory=list)
    # The time and kind of each acknowledged action. Lists, as threads can append to them with no lock.
    actions: list[tuple[float, str]] = field(default_factory=list)
    # Actions that took effect although their reply was lost.
    unacknowledged: list[str] = field(default_factory=list)

    def note(self, kind: str) -> None:
        self.actions.append((time.monotonic(), kind))

    def counts(self, since: float = 0) -> Counter[str]:
        return Counter(kind for at, kind in self.actions[:] if at >= since)

    def __str__(self) -> str:
        counts = self.counts()
        kinds = ", ".join(f"{number} {kind}" for kind, number in sorted(counts.items()))
        return f"{counts.total()} acknowledged ({kinds})"
