"""Reads a system back through the API, and holds it against what was acknowledged."""

import hashlib
import io
import zipfile
from collections import Counter
from collections.abc import Iterator
from dataclasses import fields

from client.clerk import FIELDS
from client.ledger import Case, State
from client.web import Browser, Unanswered
from rig.trial import Broken, Violation

OPEN_ANNEX = {"draft": "application", "going_live": "report"}


def compare(accessor: Browser, case: Case, window: tuple[float, float]) -> list[Violation]:
    """A store that was copied within `window` may show any state that the system was in meanwhile."""
    first, last = (sum(at <= moment for at, _ in case.history) - 1 for moment in window)
    # One more, since a step takes effect before the client hears of it.
    allowed = [state for _, state in case.history[first : last + 2]]
    try:
        found = observe(accessor, case)
    except Broken as error:
        return [Violation("unreadable", case.name, str(error))]
    return min((list(differences(case, state, found)) for state in allowed), key=len)


def differences(case: Case, expected: State, found: State) -> Iterator[Violation]:
    for name in (each.name for each in fields(State)):
        ours, theirs = getattr(expected, name), getattr(found, name)
        if ours != theirs:
            yield Violation(name.replace("_", " "), case.name, f"acknowledged {ours}, found {theirs}")


def observe(accessor: Browser, case: Case) -> State:
    path = f"/api/v1/systems/{case.id}"
    reply = accessor.once("GET", path)
    if reply.status == 404:
        return State()
    system, forms = reply.json(), accessor.once("GET", f"{path}/revisions").json()
    if annex := OPEN_ANNEX.get(system["stage"]):
        forms.append(accessor.once("GET", f"{path}/forms/{annex}").json())
    listed = accessor.once("GET", f"{path}/clients").json()
    clients = {client["environment"]: client["client_id"] for client in listed}
    archived = (
        unzip(accessor.once("GET", f"{path}/archive").must_be(200).body) if system["archive_number"] else ()
    )
    return State(
        number=system["number"],
        stage=system["stage"],
        version=system["version"],
        timeline=tuple(entry["event"] for entry in reversed(accessor.once("GET", f"{path}/timeline").json())),
        answers={name: value for form in forms for name, value in form["answers"].items() if name in FIELDS},
        files={
            each["slot"]: download(accessor, f"{path}/files/{each['file']}")
            for form in forms
            for each in form["attachments"]
        },
        clients=clients,
        secrets=frozenset(name for name in case.secrets if works(Browser(accessor.site), case, name)),
        archive_number=system["archive_number"],
        archive=frozenset(slot for slot, digest in case.state.files.items() if digest in archived),
    )


def download(accessor: Browser, path: str) -> str:
    try:
        return hashlib.sha256(accessor.once("GET", path).must_be(200).body).hexdigest()
    except Unanswered as error:
        return str(error)


def unzip(content: bytes) -> set[str]:
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        return {hashlib.sha256(archive.read(name)).hexdigest() for name in archive.namelist()}


def works(back_end: Browser, case: Case, secret: str) -> bool:
    environment = secret.split()[0]
    form = {"client_id": case.state.clients[environment], "client_secret": case.secrets[secret], "token": "x"}
    reply = back_end.post(f"{'/test' if environment == 'test' else ''}/oauth2/introspect", form)
    return reply.must_be(200, 401).status == 200


def duplicates(cases: list[Case]) -> Iterator[Violation]:
    """Among the replies, since the store's own constraints would hide a number that was given out again."""
    states = [case.state for case in cases]
    given = Counter(
        each for state in states for each in (state.number, state.archive_number, *state.clients.values())
    )
    for number, times in given.items():
        if number and times > 1:
            yield Violation("duplicate", number, f"given to {times} systems")
