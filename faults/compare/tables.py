"""Holds two databases of either kind against each other, row by row."""

import hashlib
from collections import Counter, defaultdict

from rig.database import Database
from rig.trial import Violation

Tables = dict[str, Counter[bytes]]
# They describe a database or a backup, and not its content.
BOOKKEEPING = ("_sqlx_migrations", "backup_manifest")


def read(database: Database) -> Tables:
    """A hash of each row of each table that the database itself lists."""
    columns = defaultdict[str, list[str]](list)
    for table, column in sorted(database.columns()):
        if table not in BOOKKEEPING:
            columns[table].append(f'"{column}"')
    return {
        table: Counter(
            hashlib.sha256(repr((names, row)).encode()).digest()
            for row in database.rows(f"SELECT {', '.join(names)} FROM {table}")
        )
        for table, names in columns.items()
    }


def compare(source: Tables, copy: Tables, label: str, later_events: int = 0) -> list[Violation]:
    """`later_events` is how many audit events the copy has gained since."""
    violations = []
    for table in sorted(source.keys() | copy.keys()):
        if table not in source or table not in copy:
            violations.append(Violation("rows", table, f"{label}: only one side has the table"))
            continue
        missing, added = (source[table] - copy[table]).total(), (copy[table] - source[table]).total()
        gained = later_events if table == "audit_events" else 0
        if (missing, added) != (0, gained):
            violations.append(Violation("rows", table, f"{label}: {missing} missing, {added} added"))
    return violations
