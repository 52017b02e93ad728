"""Every comparison of a ledger with a running node."""

from concurrent.futures import ThreadPoolExecutor
from math import inf
from pathlib import Path

from client.cast import Cast
from client.ledger import Ledger
from client.web import Browser, Site
from rig.database import count
from rig.node import Node
from rig.trial import Trial, Violation, wait_for

from compare import cases, store, visits


def compare(
    node: Node, cast: Cast, ledger: Ledger, checkpoint: Path, window: tuple[float, float] = (inf, inf)
) -> list[Violation]:
    """`window` is when the node's store was copied, if it is a copy."""
    site, settled = Site([node.port]), [visit for visit in ledger.visits if visit.ended <= window[0]]
    accessor = Browser(site, token=cast.tokens["accessor"])
    violations = [
        *store.faults(node.database),
        *visits.audited(node.database, settled),
        *cases.duplicates(ledger.cases),
        *audit_trail(node, checkpoint),
    ]
    with ThreadPoolExecutor(4) as pool:
        for found in pool.map(lambda case: cases.compare(accessor, case, window), ledger.cases):
            violations += found
        for found in pool.map(lambda visit: list(visits.compare(site, cast, visit)), settled):
            violations += found
    return violations


def take_checkpoint(trial: Trial, node: Node) -> Path:
    """Taken before the fault, it shows afterwards that the trail was not begun anew."""
    await_chain(node)
    path = trial.folder / f"checkpoint-{node.port}"
    path.write_text(node.command("audit", "checkpoint"))
    return path


def await_chain(node: Node) -> None:
    [(last,)] = node.database.rows("SELECT MAX(position) FROM audit_events")
    loose = f"audit_events WHERE block IS NULL AND position <= {last}"
    wait_for("the audit events to be chained", lambda: not count(node.database, loose))


def audit_trail(node: Node, checkpoint: Path) -> list[Violation]:
    await_chain(node)
    done = node.attempt("audit", "verify", "--checkpoint", str(checkpoint))
    words = " ".join((done.stdout + done.stderr).split())[-400:]
    return [Violation("audit trail", "audit verify", words)] if done.returncode else []


def require_errors(
    trial: Trial, site: Site, status: int | None = None, words: tuple[str, ...] = ("",)
) -> None:
    """Each 5xx that the clients got must have that status and say one of those things."""
    wrong = [
        each
        for each in site.server_errors
        if each.status != status or not any(word in each.text for word in words)
    ]
    for reply in list({(each.status, each.request[:12]): each for each in wrong}.values()):
        trial.require(False, "server error", f"{reply} (of {len(wrong)} such)")
