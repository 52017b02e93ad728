"""What must hold of the store whether or not anyone got a reply: no step is half done."""

from collections.abc import Iterator

from client.clerk import ACTIONS
from client.ledger import NAME_PREFIX
from rig.database import Database, Sqlite
from rig.trial import Violation


def steps(*events: str) -> str:
    listed = ", ".join(f"'{event}'" for event in events)
    return f"(SELECT COUNT(*) FROM timeline WHERE system_id = s.id AND event IN ({listed}))"


def systems_where(fault: str) -> str:
    return f"SELECT name FROM systems s WHERE name LIKE '{NAME_PREFIX}%' AND ({fault})"


STAGES = " ".join(f"WHEN {taken} THEN '{stage}'" for taken, (_, stage) in enumerate(ACTIONS.values(), 1))
# Each query names what is at fault.
FAULTS = {
    "stage and timeline disagree": systems_where(
        f"""version <> 1 + {steps(*ACTIONS)} OR stage <> CASE {steps(*ACTIONS)} {STAGES} ELSE 'draft' END
            OR NOT EXISTS (SELECT 1 FROM applications WHERE id = s.id AND stage = s.stage)"""
    ),
    "created in part": systems_where(
        f"{steps('create_draft')} <> 1 OR NOT EXISTS (SELECT 1 FROM drafts WHERE application_id = s.id)"
    ),
    "submitted in part": systems_where(
        f"{steps('submit', 'submit_report')} <> (SELECT COUNT(*) FROM revisions WHERE application_id = s.id)"
    ),
    "issued in part": systems_where(
        f"{steps('issue_test', 'issue_production')} <> (SELECT COUNT(*) FROM clients WHERE system_id = s.id)"
    ),
    "collected in part": systems_where(
        f"""{steps("collect_secret", "replace_secret")} <> (SELECT COUNT(*) FROM client_secrets
            JOIN clients c ON c.id = client_id WHERE c.system_id = s.id)"""
    ),
    "archived in part": systems_where(
        f"""(stage = 'archived') <> (archive_number IS NOT NULL)
            OR {steps("archive")} <> (SELECT COUNT(*) FROM archives WHERE system_id = s.id)"""
    ),
    "step and audit trail disagree": f"""
        SELECT s.name FROM systems s JOIN (
            SELECT system_id, event, 1 AS weight FROM timeline UNION ALL
            SELECT system_id, event, -1 FROM audit_events
            WHERE succeeded AND event IN (SELECT event FROM timeline)
        ) e ON e.system_id = s.id
        WHERE s.name LIKE '{NAME_PREFIX}%' GROUP BY s.id, s.name, e.event HAVING SUM(weight) <> 0""",
    "attached in part": """
        SELECT s.name FROM attachments a JOIN systems s ON s.id = a.application_id
        JOIN files f ON f.id = a.file_id
        WHERE (f.size + 262143) / 262144 <> (SELECT COUNT(*) FROM file_pieces WHERE file_id = f.id)""",
    "token from an unspent code": """
        SELECT s.address FROM tokens t JOIN codes c ON c.code_hash = t.code_hash
        JOIN sessions s ON s.id = c.session_id WHERE c.used_at IS NULL""",
    "gap in the numbers": """
        SELECT name FROM counters c WHERE (name LIKE 'SQ-%' OR name LIKE 'BA-%') AND value <> (
            SELECT COUNT(*) FROM systems
            WHERE first_number LIKE c.name || '-%' OR archive_number LIKE c.name || '-%')""",
}


def faults(database: Database) -> Iterator[Violation]:
    for kind, query in FAULTS.items():
        for (subject,) in set(database.rows(query)):
            yield Violation(kind, subject, "found in the store")
    if isinstance(database, Sqlite):
        for row in database.rows("PRAGMA integrity_check") + database.rows("PRAGMA foreign_key_check"):
            if row != ("ok",):
                yield Violation("damaged database", str(row[0]), str(row))
