"""Tries each session, token and spent code again."""

import time
from collections.abc import Iterator

from client.cast import Cast
from client.citizen import DIALECT, OPENID, SPENT_CODE
from client.ledger import Visit
from client.web import Browser, Site
from rig.database import Database
from rig.trial import Broken, Violation

UNKNOWN_CODE = 3002
# Short of an access token's hour, after which a refusal would prove nothing.
LATEST = 55 * 60


def compare(site: Site, cast: Cast, visit: Visit) -> Iterator[Violation]:
    """Once for each store, since the replay of a code revokes its tokens."""
    if time.monotonic() - visit.began > LATEST:
        raise Broken("the run took so long that its first tokens are about to expire")
    browser = Browser(site, visit.cookies)
    answer = browser.get(cast.systems[0].link(OPENID, prompt="none")).must_be(302)
    if (answer.find(r"[?&](code|error=login_required)\b") == "code") != visit.is_live:
        yield changed("session", visit.is_live, visit)
    for token in (each for each in visit.credentials if each.kind != "code"):
        asked = token.system.credentials | {"token": token.value}
        if browser.post(f"{OPENID}/introspect", asked).json()["active"] != token.is_live:
            yield changed(token.kind, token.is_live, visit)
    for code in (each for each in visit.credentials if each.kind == "code"):
        # A refusal is not enough: a code that came back unspent would be refused too, as expired.
        reply = browser.post(f"{DIALECT}/access_token", code.system.exchange(code.value))
        if reply.errcode() != (SPENT_CODE if visit.is_live else UNKNOWN_CODE):
            yield Violation("spent code", visit.address, f"its replay got {reply.errcode() or reply.status}")


def changed(what: str, was_live: bool, visit: Visit) -> Violation:
    if was_live:
        return Violation(f"{what} lost", visit.address, "it was issued and never ended, and is refused")
    return Violation(f"{what} returned", visit.address, "it was ended, and works")


def audited(database: Database, visits: list[Visit]) -> Iterator[Violation]:
    rows = database.rows(
        "SELECT address, event, COUNT(*) FROM audit_events WHERE succeeded GROUP BY address, event"
    )
    found = {(address, event): times for address, event, times in rows}
    for visit in visits:
        for event, times in visit.events.items():
            # There may be more, from tries whose reply was lost.
            if (stored := found.get((visit.address, event), 0)) < times:
                yield Violation("audit event", visit.address, f"{times} {event} acknowledged, {stored} found")
