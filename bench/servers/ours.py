"""The demo, with 1,000 more people who registered on its pages, and 20 more clients."""

import hashlib
import json
import os
import random
import shutil
import sqlite3
import subprocess
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, closing
from pathlib import Path
from urllib.parse import urlencode

from harness import Browser, find, hidden_fields, insert

from servers import postgres
from servers.contender import CLIENTS, LOGINS, PASSWORD, Process, Work, free_port, openid_trips

STORE = "yuejizuo.sqlite"


class Ours:
    """One store, of which each server gets a copy."""

    def __init__(self, binary: Path, folder: Path, cleanup: ExitStack) -> None:
        self.binary, self.folder, self.cleanup = binary, folder, cleanup
        self.model = folder / "model"
        process = self.process(self.model)
        process.start()
        with ThreadPoolExecutor(4) as pool:
            self.sessions = list(pool.map(lambda number: register(process.port, number), range(len(LOGINS))))
        process.stop()
        with closing(sqlite3.connect(self.model / STORE)) as db, db:
            add_clients(db)

    def process(self, data: Path, *flags: str) -> Process:
        port = free_port()
        command = [str(self.binary), "demo", "--listen", f"127.0.0.1:{port}", "--data", str(data), *flags]
        process = Process(command, port, data.with_suffix(".log"), "/readyz")
        self.cleanup.callback(process.stop)
        return process

    def copy(self, name: str) -> Path:
        return Path(shutil.copytree(self.model, self.folder / name))

    def on_postgres(self) -> Process:
        data, (port, pid) = (
            self.copy("on-postgres"),
            postgres.start(self.folder / "ours-postgres", self.cleanup),
        )
        flags = ["--database-url", f"postgres://postgres@127.0.0.1:{port}/postgres"]
        subprocess.run([self.binary, "copy", "--data", data, *flags], capture_output=True, check=True)
        process = self.process(data, *flags)
        process.database_pid = pid
        return process

    def among(self, accounts: int) -> Process:
        """The others are copies that nobody logs in to. The real ones are strewn among them."""
        data = self.copy(f"among-{accounts}")
        with closing(sqlite3.connect(data / STORE)) as db, db:
            add_accounts(db, accounts)
        return self.process(data)

    def openid(self, process: Process) -> Work:
        return openid_trips(process.port, "", self.sessions)

    def dialect(self) -> Work:
        names = {"authorize": "authorize", "token": "access_token", "user": "tokeninfo"}
        paths = {step: f"/am/oauth2/{name}" for step, name in names.items()}
        return {"trips": paths | {"clients": CLIENTS, "sessions": self.sessions}}


def register(port: int, number: int) -> tuple[str, str]:
    # Each from an address of its own, as codes are limited by address.
    browser = Browser(port, f"127.2.{number // 250}.{number % 250 + 1}")
    page = browser.press(browser.page("/register"), "获取验证码", {"mobile": f"166{number + 1000:08}"}, 200)
    typed = {"login": LOGINS[number], "password": PASSWORD, "password_again": PASSWORD}
    browser.press(page, "注册", typed | {"code": find(r'id="simulated-code"[^>]*>(\d+)', page)}, 303)
    return browser.cookie("yjz_sso"), LOGINS[number]


def log_in(port: int, login: str) -> tuple[str, str]:
    browser = Browser(port)
    browser.post("/login", hidden_fields(browser.page("/login")) | {"username": login, "password": PASSWORD})
    return browser.cookie("yjz_sso"), login


def passwords(port: int) -> Work:
    browser = Browser(port)
    form = hidden_fields(browser.page("/login")) | {"password": PASSWORD}
    return {"passwords": [(browser.cookie(), urlencode(form | {"username": login})) for login in LOGINS]}


def add_clients(db: sqlite3.Connection) -> None:
    """Copies of a live system of the demo, to which everyone has consented."""
    db.row_factory = sqlite3.Row
    live = (
        "SELECT * FROM clients WHERE environment = 'production' AND standing = 'active' ORDER BY created_at"
    )
    client = dict(db.execute(live).fetchone())
    system = dict(db.execute("SELECT * FROM systems WHERE id = ?", [client["system_id"]]).fetchone())
    secret = dict(db.execute("SELECT * FROM client_secrets WHERE client_id = ?", [client["id"]]).fetchone())
    registration = json.loads(client["registration"]) | {"least_level": None}
    for number, each in enumerate(CLIENTS):
        key, code = os.urandom(16), f"SQ-20200101-{number:04}"
        insert(
            db, "systems", system | {"id": key, "number": code, "first_number": code, "archive_number": None}
        )
        registration["site"]["callbacks"][0]["url"] = each["callback"]
        insert(
            db,
            "clients",
            client | {"id": each["id"], "system_id": key, "registration": json.dumps(registration)},
        )
        hashed = hashlib.sha256(each["secret"].encode()).digest()
        insert(
            db,
            "client_secrets",
            secret | {"id": key, "client_id": each["id"], "secret_hash": hashed, "ends_at": None},
        )
        consent = (
            "INSERT INTO consents SELECT id, ?, ?, created_at FROM accounts WHERE environment = 'production'"
        )
        db.execute(consent, [each["id"], json.dumps(registration["data_items"])])


def add_accounts(db: sqlite3.Connection, total: int) -> None:
    """Each has three handles and a consent, and a tenth have a session."""
    db.executescript("PRAGMA synchronous = OFF; PRAGMA cache_size = -1000000")
    real = [rowid for (rowid,) in db.execute("SELECT rowid FROM accounts")]
    places = random.Random(0).sample(range(len(real) + 1, len(real) + 1 + total), len(real))
    db.executemany("UPDATE accounts SET rowid = ? WHERE rowid = ?", zip(places, real, strict=True))
    db.executescript(
        f"""
        CREATE TEMP TABLE others AS WITH RECURSIVE n (place) AS (
            SELECT {len(real) + 1} UNION ALL SELECT place + 1 FROM n WHERE place < {len(real) + total})
            SELECT place, randomblob(16) AS id FROM n WHERE place NOT IN (SELECT rowid FROM accounts);
        INSERT INTO accounts (rowid, id, environment, login_index, sealed_profile, password_hash, version, created_at)
            SELECT place, others.id, 'production', randomblob(32), sealed_profile, password_hash, 1, created_at
            FROM others, (SELECT * FROM accounts WHERE rowid = {places[-1]});
        INSERT INTO handles SELECT randomblob(32), id FROM others, (VALUES (1), (2), (3));
        INSERT INTO consents SELECT id, 'client' || (place % {len(CLIENTS)}), '[]', '2020-01-01T00:00:00+00:00' FROM others;
        INSERT INTO sessions (id, token_hash, environment, account_id, authenticated_at, expires_at)
            SELECT randomblob(16), randomblob(32), 'production', id, '2020-01-01T00:00:00+00:00', '2999-01-01T00:00:00+00:00'
            FROM others WHERE place % 10 = 0;
        """
    )
