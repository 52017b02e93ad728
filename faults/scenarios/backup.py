"""Backups under load from each database, restored to each; and a key rotation that is killed and resumed."""

import shutil
import time
from dataclasses import dataclass
from pathlib import Path

from client.cast import Cast
from client.clerk import Clerk
from client.load import Load
from client.web import Site
from compare import tables
from compare.whole import await_chain, compare, require_errors, take_checkpoint
from rig.database import Postgres, Sqlite
from rig.node import Node
from rig.postgres import Server
from rig.rotation import Rotation
from rig.trial import Trial


@dataclass
class Backup:
    path: Path
    window: tuple[float, float]


def run(trial: Trial) -> str:
    server = Server(trial).create()

    def empty_node(name: str, on_postgres: bool) -> Node:
        if not on_postgres:
            return Node(trial, name)
        Postgres([server.port]).run(f"CREATE DATABASE {name}")
        return Node(trial, name, Postgres([server.port], name))

    facts = []
    for name, on_postgres in (("first", False), ("second", True)):
        source, alike = empty_node(name, on_postgres), empty_node(f"{name}_alike", on_postgres)
        facts.append(
            back_up_and_restore(trial, source, [alike, empty_node(f"{name}_other", not on_postgres)])
        )
    return "; ".join(facts)


def back_up_and_restore(trial: Trial, source: Node, targets: list[Node]) -> str:
    source.start()
    site = Site([source.port])
    cast, checkpoint = Cast(site, source.data), take_checkpoint(trial, source)
    load = Load(trial, site, cast, clerks=2, citizens=2)
    # Large enough that neither a backup nor a rotation is over in an instant.
    clerk = Clerk(site, cast, load.ledger, trial.random)
    clerk.files = {"security_report": b"%PDF-1.7\n" + trial.random.randbytes(trial.size(10, 49) << 20)}
    clerk.walk(last="attach")
    load.progress(trial.size(1, 30))

    backups = [back_up(source, "whole")]
    rotation = Rotation(trial, source)
    left = rotation.kill_midway()
    backups.append(back_up(source, "half-rotated"))
    rotation.resume()
    load.progress(trial.size(1, 10))
    ledger = load.finish()
    require_errors(trial, site)
    meanwhile = sum(each.window[0] < at < each.window[1] for each in backups for at, _ in ledger.actions)
    trial.require(meanwhile, "too little", "nothing was acknowledged during the backups")

    rows = compare_at_rest(trial, source)
    source.start()
    trial.violations += compare(source, cast, ledger, checkpoint)
    source.kill()
    for backup, target in zip(backups, targets, strict=True):
        restore(trial, backup, source, target)
        target.start()
        trial.violations += compare(target, cast, ledger, checkpoint, backup.window)
        target.kill()
    return (
        f"from {source.database.label}: backups of {' and '.join(map(describe, backups))}, with {meanwhile} actions "
        f"meanwhile, restored to {' and '.join(target.database.label for target in targets)}; {rows} rows compared; "
        f"rotation killed with {left} of {len(rotation.old)} values to go, and resumed; {len(ledger.actions)} "
        f"acknowledged, with {ledger.counts()['uploads']} uploads"
    )


def back_up(node: Node, name: str) -> Backup:
    path, began = node.data.with_name(f"{node.data.name}-{name}.backup"), time.monotonic()
    node.command("backup", str(path))
    return Backup(path, (began, time.monotonic()))


def describe(backup: Backup) -> str:
    return f"{backup.path.stat().st_size / (1 << 20):.0f} MB in {backup.window[1] - backup.window[0]:.1f} s"


def compare_at_rest(trial: Trial, source: Node) -> int:
    """Only a store that stands still can show that a backup leaves out no table, column or row."""
    await_chain(source)
    source.kill()
    stored = tables.read(source.database)
    copied = tables.read(Sqlite(back_up(source, "at-rest").path))
    trial.violations += tables.compare(stored, copied, f"a backup of {source.database.label}")
    return sum(rows.total() for rows in stored.values())


def restore(trial: Trial, backup: Backup, source: Node, target: Node) -> None:
    target.data.mkdir()
    for name in ("master.key", "demo.json"):
        shutil.copy(source.data / name, target.data)
    target.command("restore", str(backup.path))
    label = f"{backup.path.name} restored to {target.database.label}"
    copied, restored = tables.read(Sqlite(backup.path)), tables.read(target.database)
    # The restoration is itself audited.
    trial.violations += tables.compare(copied, restored, label, later_events=1)
