"""Undoes acknowledged actions behind the product's back. It passes only if the comparison reports each."""

import hashlib
import shutil
import sqlite3
from contextlib import closing
from dataclasses import dataclass

from client.cast import Cast
from client.citizen import OPENID, Citizen
from client.clerk import Clerk
from client.ledger import Ledger
from client.web import Site
from compare import cases, tables
from compare.whole import await_chain, compare, take_checkpoint
from rig.node import Node
from rig.trial import PATIENCE, Trial


@dataclass
class Damage:
    """Each has a system or a session to itself, so that one report cannot stand in for another."""

    subject: str
    # It may read the store as it was before the last steps, as `earlier`.
    script: str
    kinds: tuple[str, ...]


SYSTEM = "(SELECT id FROM systems WHERE name = '{name}')"
CLIENTS = f"(SELECT id FROM clients WHERE system_id = {SYSTEM})"
FILES = f"(SELECT file_id FROM attachments WHERE application_id = {SYSTEM})"
# The steps taken before the store is copied and after, the damage, and what must be reported.
ON_SYSTEMS = [
    ("create", None, f"DELETE FROM systems WHERE id = {SYSTEM}", ("number",)),
    ("create", None, f"DELETE FROM timeline WHERE system_id = {SYSTEM}", ("timeline", "created in part")),
    (
        "create",
        "fill in",
        f"REPLACE INTO drafts SELECT * FROM earlier.drafts WHERE application_id = {SYSTEM}",
        ("answers",),
    ),
    ("attach", None, f"DELETE FROM attachments WHERE application_id = {SYSTEM}", ("files",)),
    ("attach", None, f"DELETE FROM file_pieces WHERE file_id IN {FILES}", ("files", "attached in part")),
    (
        "submit",
        "approve",
        f"REPLACE INTO systems SELECT * FROM earlier.systems WHERE id = {SYSTEM}",
        ("stage", "version", "stage and timeline disagree"),
    ),
    ("submit", None, f"DELETE FROM revisions WHERE application_id = {SYSTEM}", ("submitted in part",)),
    (
        "submit",
        None,
        f"DELETE FROM audit_events WHERE event = 'submit' AND system_id = {SYSTEM}",
        ("step and audit trail disagree",),
    ),
    ("issue test", None, f"DELETE FROM clients WHERE system_id = {SYSTEM}", ("clients", "issued in part")),
    (
        "collect test",
        None,
        f"DELETE FROM client_secrets WHERE client_id IN {CLIENTS}",
        ("secrets", "collected in part"),
    ),
    ("revoke", None, f"UPDATE client_secrets SET ends_at = NULL WHERE client_id IN {CLIENTS}", ("secrets",)),
    ("archive", None, f"DELETE FROM archives WHERE system_id = {SYSTEM}", ("archived in part",)),
    (
        "archive",
        None,
        f"UPDATE systems SET archive_number = NULL WHERE id = {SYSTEM}",
        ("archive number", "archive"),
    ),
]


def run(trial: Trial) -> str:
    node = Node(trial)
    node.start()
    site, ledger = Site([node.port]), Ledger()
    cast, checkpoint = Cast(site, node.data), take_checkpoint(trial, node)
    clerks = [Clerk(site, cast, ledger, trial.random) for _ in ON_SYSTEMS]
    for clerk, (first, *_) in zip(clerks, ON_SYSTEMS, strict=True):
        clerk.walk(last=first)
    citizens = [Citizen(site, cast, ledger, trial.random) for _ in range(6)]
    for citizen in citizens:
        citizen.enter(OPENID)
    node.kill()
    earlier = shutil.copytree(node.data, trial.folder / "earlier")
    node.start()

    damages = []
    for clerk, (_, then, script, kinds) in zip(clerks, ON_SYSTEMS, strict=True):
        if then:
            clerk.walk(then, then)
        damages.append(Damage(clerk.case.name, script.format(name=clerk.case.name), kinds))
    damages += on_sessions(citizens)
    await_chain(node)
    node.kill()

    # The same comparison must find nothing in a copy that is left alone.
    control = Node(trial, "control")
    shutil.copytree(node.data, control.data)
    sound = tables.read(control.database)
    control.start()
    trial.violations += compare(control, cast, ledger, checkpoint)
    control.kill()

    with closing(sqlite3.connect(node.data / "yuejizuo.sqlite")) as db:
        db.execute("ATTACH ? AS earlier", [str(earlier / "yuejizuo.sqlite")])
        for damage in damages:
            db.executescript(damage.script)
    found = tables.compare(sound, tables.read(node.database), "the damaged store")
    node.start()
    found += compare(node, cast, ledger, checkpoint)
    number = reissue_a_number(node, Clerk(site, cast, ledger, trial.random))
    found += cases.duplicates(ledger.cases)

    expected = {(kind, damage.subject) for damage in damages for kind in damage.kinds}
    expected |= {("audit trail", "audit verify"), ("rows", "drafts"), ("duplicate", number)}
    expected |= {("gap in the numbers", number.rpartition("-")[0]), ("damaged database", "applications")}
    missed = expected - {(violation.kind, violation.subject) for violation in found}
    for kind, subject in sorted(missed):
        trial.require(False, "unnoticed", f"no report of `{kind}` for {subject}")
    return (
        f"{len(damages) + 1} kinds of damage; {len(expected - missed)} of {len(expected)} expected reports made; "
        f"an untouched copy was compared first"
    )


def on_sessions(citizens: list[Citizen]) -> list[Damage]:
    lost, logged_out, unspent, robbed, revoked, unaudited = citizens
    logged_out.log_out()
    *_, access, refresh = revoked.visit.credentials
    revoked.revoke(refresh)
    access.is_live = False

    def grant(citizen: Citizen) -> str:
        # A code's key is its hash, with the code's own time over the first six bytes.
        code = citizen.visit.credentials[0].value
        return f"code_hash = x'0{code[:11]}{hashlib.sha256(code.encode()).hexdigest()[12:]}'"

    def session(citizen: Citizen) -> str:
        return f"id IN (SELECT session_id FROM earlier.codes WHERE {grant(citizen)})"

    def damage(citizen: Citizen, script: str, *kinds: str) -> Damage:
        return Damage(citizen.visit.address, script, kinds)

    both = ("tokens", "refresh_tokens")
    return [
        damage(lost, f"DELETE FROM sessions WHERE {session(lost)}", "session lost"),
        damage(
            logged_out,
            f"INSERT INTO sessions SELECT * FROM earlier.sessions WHERE {session(logged_out)}",
            "session returned",
        ),
        damage(
            unspent,
            f"UPDATE codes SET used_at = NULL WHERE {grant(unspent)}",
            "spent code",
            "token from an unspent code",
        ),
        damage(
            robbed,
            ";".join(f"DELETE FROM {table} WHERE {grant(robbed)}" for table in both),
            "access token lost",
            "refresh token lost",
        ),
        damage(
            revoked,
            ";".join(
                f"INSERT INTO {table} SELECT * FROM earlier.{table} WHERE {grant(revoked)}" for table in both
            ),
            "access token returned",
            "refresh token returned",
        ),
        damage(
            unaudited, f"DELETE FROM audit_events WHERE address = '{unaudited.visit.address}'", "audit event"
        ),
    ]


def reissue_a_number(node: Node, clerk: Clerk) -> str:
    """Winds a counter back to an archive number that was lost, so that the product gives it out again."""
    with closing(sqlite3.connect(node.data / "yuejizuo.sqlite", PATIENCE)) as db:
        db.executescript(
            """UPDATE archives SET number = number || ' lost';
               UPDATE counters SET value = value - 1 WHERE name LIKE 'BA-%'"""
        )
    return clerk.walk().state.archive_number or ""
