"""Lists, statistics and exports with 10,000 systems and 1,000,000 audit events. Exits 1 if a target is missed.

The demo's rows are copied in SQL, which is much quicker than 10,000 walks through the lifecycle. Lists read no
encrypted column of a system, so they cannot tell a copy from an original.
"""

import sqlite3
import sys
import time
import uuid
from contextlib import closing
from datetime import UTC, datetime, timedelta
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory

from harness import Browser, Report, Server, build, demo, insert, timings_ms

SYSTEMS = 10_000
AGENCIES = 500
EVENTS = 1_000_000


def fill(db: sqlite3.Connection) -> None:
    """Adds five years of history, a count of logins for each system, and a ticket or a finding for every fifth."""
    db.row_factory = sqlite3.Row
    systems, stays, matters, agencies = (
        [dict(row) for row in db.execute(f"SELECT * FROM {query}")]
        for query in ["systems WHERE submitted_by IS NOT NULL", "stays", "matters", "agencies"]
    )
    for number in range(len(agencies), AGENCIES):
        agencies.append(agencies[0] | {"id": uuid.uuid4().bytes, "name": f"示例单位 {number}"})
        insert(db, "agencies", agencies[-1])
    for month in range(60):
        for stay in {(stay["stage"], stay["action"]): stay for stay in stays}.values():
            insert(db, "stays", stay | {"month": f"{2020 + month // 12}-{month % 12 + 1:02}"})
    for number in range(len(systems), SYSTEMS):
        model, key = systems[number % len(systems)], uuid.uuid4().bytes
        at = (datetime.now(UTC) - timedelta(hours=number)).isoformat()
        name, code = f"{model['name']} {number}", f"SQ-20200101-{number:05}"
        copy = {"id": key, "application_id": key, "name": name, "number": code, "first_number": code}
        copy |= {"agency_id": agencies[number % AGENCIES]["id"], "changed_at": at, "since": at}
        copy |= {"search_text": f"{name} {model['search_text']}", "security_until": "2099-12-31"}
        copy |= {"archive_number": model["archive_number"] and f"BA-20200101-{number:05}"}
        insert(db, "systems", model | copy)
        insert(db, "decided_reviews", {"began_at": at, "ended_at": at})
        if model["yearly_logins"]:
            insert(db, "login_counts", {"year": datetime.now(UTC).year, "system_id": key, "logins": number})
        if number % 5 == 0:
            own = {"id": uuid.uuid4().bytes, "system_id": key, "number": f"GD-{number}", "changed_at": at}
            insert(db, "matters", matters[number % len(matters)] | own)
    db.commit()


def fill_trail(db: sqlite3.Connection) -> None:
    """A hundred days, nearly all of it single sign-on. The copies are marked as chained, and would not verify."""
    db.execute(
        f"""WITH RECURSIVE n (i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n WHERE i < {EVENTS})
        INSERT INTO audit_events (at, actor_id, address, event, succeeded, system_id, detail, tag, block)
        SELECT strftime('%Y-%m-%dT%H:%M:%S+00:00', '2026-01-01', (i * 864 / 100) || ' seconds'), randomblob(16),
            '192.0.2.' || (i % 250), CASE WHEN i % 10 = 0 THEN 'citizen_login' WHEN i % 3 = 0 THEN 'issue_code'
            WHEN i % 3 = 1 THEN 'issue_token' ELSE 'read_account' END, i % 200 > 0,
            (SELECT id FROM systems WHERE rowid = i % {SYSTEMS} + 1), '生产环境', randomblob(16), 0 FROM n"""
    )
    db.commit()


def settle(folder: Path) -> None:
    """Waits for the reminders that thousands of old copies are suddenly due."""
    with closing(sqlite3.connect(folder / "yuejizuo.sqlite")) as db:
        count = None
        while count != (count := db.execute("SELECT COUNT(*) FROM reminders").fetchone()):
            time.sleep(2)


def pages(server: Server, report: Report) -> None:
    administrator, operator = Browser.of(server, "administrator"), Browser.of(server, "operator")
    auditor, accessor = Browser.of(server, "auditor"), Browser.of(server, "accessor")
    if f"共 {SYSTEMS} 条" not in administrator.page("/portal/systems"):
        raise RuntimeError("the list does not have all the systems")
    for name, browser, path in [
        ("Administrator's desk", administrator, "/portal"),
        ("Operator's desk", operator, "/portal"),
        ("Systems", administrator, "/portal/systems"),
        ("Systems, last page", administrator, "/portal/systems?page=500"),
        ("Systems, search", administrator, "/portal/systems?q=999&sort=number"),
        ("Review queue", administrator, "/portal/review"),
        ("Archive register", operator, "/portal/archive"),
        ("Tickets", operator, "/portal/tickets"),
        ("Findings", administrator, "/portal/findings"),
        ("Agencies", administrator, "/portal/agencies"),
        ("Statistics", administrator, "/portal/statistics"),
        ("Accessor's desk", accessor, "/portal"),
        ("System page", accessor, accessor.link("/portal/systems", "不动产登记")),
        ("Auditor's desk", auditor, "/portal"),
        ("Audit trail, last page", auditor, "/portal/audit?page=500"),
        ("Audit trail, a rare event", auditor, "/portal/audit?event=approve"),
        ("Audit trail, a common event", auditor, "/portal/audit?event=issue_token"),
        ("Audit trail, failures", auditor, "/portal/audit?result=failed"),
        ("Audit trail, words on one day", auditor, "/portal/audit?day=2026-01-15&q=192.0.2.7"),
        ("Audit trail, words on all days", auditor, "/portal/audit?q=192.0.2.7"),
    ]:
        report.add(name, timings_ms(50, partial(browser.get, path)), 50, "ms")


def export(server: Server, report: Report, kind: str) -> None:
    browser = Browser.of(server, "administrator")
    first, whole = [], []
    before = server.memory_mb("VmRSS")
    server.forget_peak()
    for _ in range(5):
        started = time.perf_counter()
        reply = browser.open("GET", f"/portal/systems?export={kind}", None, {}, 200)
        content = reply.read(4096)
        first.append((time.perf_counter() - started) * 1000)
        content += reply.read()
        whole.append((time.perf_counter() - started) * 1000)
        if kind == "csv" and content.count(b"\r\n") != SYSTEMS + 1:
            raise RuntimeError("the export does not have all the systems")
    name = f"{kind.upper()} export"
    if kind == "csv":
        report.add(f"{name}, first 4 kB", first, 100, "ms")
    report.add(f"{name}, all rows", whole, None, "ms")
    report.add(f"{name}, memory added", [server.memory_mb("VmHWM") - before], 20, "MB")


def main() -> int:
    binary, report = build(), Report()
    with TemporaryDirectory() as name:
        folder = Path(name)
        with demo(binary, folder), closing(sqlite3.connect(folder / "yuejizuo.sqlite")) as db:
            fill(db)
            fill_trail(db)
        with demo(binary, folder) as server:
            settle(folder)
            pages(server, report)
        for kind in ["csv", "xlsx"]:
            with demo(binary, folder) as server:
                export(server, report, kind)
    return int(report.missed)


if __name__ == "__main__":
    sys.exit(main())
