"""Twenty minutes of single sign-on, with tokens of one minute and sessions of three."""

import sqlite3
from contextlib import closing

from servers import ours
from servers.contender import LOGINS, openid_trips

from parts.bench import Bench, table

RATE, PEOPLE, MINUTES = 300, 100, 20
TABLES = ["sessions", "codes", "tokens", "refresh_tokens", "calls", "audit_events"]


def run(bench: Bench) -> None:
    data = bench.ours.copy("soak")
    with closing(sqlite3.connect(data / ours.STORE)) as db, db:
        db.execute("DELETE FROM sessions")
    process = bench.ours.process(data, "--token-minutes", "1", "--session-minutes", "3")
    process.start()
    rows, runs = [], []
    for minute in range(1, MINUTES + 1):
        people = [LOGINS[(minute * PEOPLE + number) % len(LOGINS)] for number in range(PEOPLE)]
        sessions = [ours.log_in(process.port, login) for login in people]
        runs.append(process.load(openid_trips(process.port, "", sessions), 60, RATE))
        if minute in (1, 2) or minute % 5 == 0:
            with closing(sqlite3.connect(data / ours.STORE)) as db:
                counts = [db.execute(f"SELECT COUNT(*) FROM {name}").fetchone()[0] for name in TABLES]
            rows.append(
                [str(minute), f"{process.memory_mb('VmRSS'):.0f}", *(f"{count:,}" for count in counts)]
            )
    table(["Minute", "Memory, MB", *TABLES], rows)
    print(
        f"\n{sum(run.count for run in runs):,} trips at {RATE} a second. Errors: {bench.errors(process, runs)}."
    )
    process.stop()
