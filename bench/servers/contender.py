"""A server's process, what it uses, and load on it."""

import json
import os
import socket
import subprocess
import time
from contextlib import suppress
from dataclasses import dataclass, field
from http.client import HTTPException
from pathlib import Path
from typing import Any

from harness import ROOT, Browser, find, local

GENERATOR = ROOT / "target/release/load"
PEERS = ROOT / "target/bench"
CONNECTIONS = 64
LOGINS = [f"person{number}" for number in range(1000)]
CLIENTS = [
    {"id": f"client{number}", "secret": f"made-up-secret-{number:025}", "callback": "https://a.example/cb"}
    for number in range(20)
]
PASSWORD = "Made-up-2026"

Work = dict[str, Any]


def free_port() -> int:
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return int(probe.getsockname()[1])


@dataclass
class Run:
    count: int
    seconds: float
    p50: float
    p99: float
    errors: dict[str, int]
    cpu_seconds: float = 0

    @property
    def rate(self) -> float:
        return self.count / self.seconds


@dataclass
class Process:
    command: list[str]
    port: int
    log: Path
    # A path that answers 200 once it serves.
    probe: str
    environment: dict[str, str] = field(default_factory=dict)
    database_pid: int | None = None
    child: subprocess.Popen[bytes] | None = None

    def start(self) -> float:
        """Gives the seconds until it answered."""
        began = time.perf_counter()
        own = {name: value for name, value in os.environ.items() if not name.startswith(("YUEJIZUO_", "KC_"))}
        with self.log.open("ab") as log:
            self.child = subprocess.Popen(self.command, stdout=log, stderr=log, env=own | self.environment)
        while self.child.poll() is None and time.perf_counter() < began + 600:
            with suppress(OSError, HTTPException, RuntimeError):
                Browser(self.port).get(self.probe)
                return time.perf_counter() - began
            time.sleep(0.005 + (time.perf_counter() - began) / 100)
        raise RuntimeError(f"it did not start: {self.log.read_text(errors='replace')[-1000:]}")

    def stop(self) -> None:
        if self.child:
            self.child.terminate()
            self.child.wait()
            self.child = None

    def memory_mb(self, name: str) -> float:
        """VmRSS is now, and VmHWM the peak. A start script may stay as the server's parent."""
        pid = self.child and self.child.pid
        family = [pid, *Path(f"/proc/{pid}/task/{pid}/children").read_text().split()]
        statuses = (Path(f"/proc/{each}/status").read_text() for each in family)
        return sum(int(find(rf"{name}:\s+(\d+)", status)) for status in statuses) / 1024

    def cpu_seconds(self) -> float:
        """Its own, and that of its database's processes."""
        roots, ticks = {self.child and self.child.pid, self.database_pid}, 0
        for stat in Path("/proc").glob("[0-9]*/stat"):
            with suppress(OSError):
                facts = stat.read_text().rpartition(")")[2].split()
                if int(stat.parent.name) in roots or int(facts[1]) in roots:
                    ticks += sum(map(int, facts[11:15]))
        return ticks / os.sysconf("SC_CLK_TCK")

    def load(
        self, work: Work, seconds: float, rate: float | None = None, connections: int = CONNECTIONS
    ) -> Run:
        plan = {"port": self.port, "seconds": seconds, "connections": connections, "rate": rate, "work": work}
        before = self.cpu_seconds()
        printed = subprocess.run(
            [GENERATOR], input=json.dumps(plan), text=True, stdout=subprocess.PIPE, check=True
        )
        return Run(**json.loads(printed.stdout), cpu_seconds=self.cpu_seconds() - before)


@dataclass
class Contender:
    name: str
    process: Process
    work: Work
    warm_up_seconds: float


def openid_trips(port: int, issuer_path: str, sessions: list[tuple[str, str]]) -> Work:
    """The endpoints and the key are those that the server announces."""
    browser = Browser(port)
    found = json.loads(browser.get(f"{issuer_path}/.well-known/openid-configuration"))
    keys = json.loads(browser.get(local(found["jwks_uri"])))["keys"]
    names = {"authorize": "authorization_endpoint", "token": "token_endpoint", "user": "userinfo_endpoint"}
    key = next(each for each in keys if each.get("alg") == "RS256")
    paths = {ours: local(found[theirs]) for ours, theirs in names.items()}
    return {"trips": paths | {"key": key, "clients": CLIENTS, "sessions": sessions}}


def first_request(client: dict[str, str]) -> str:
    return (
        f"response_type=code&scope=openid+profile&client_id={client['id']}&redirect_uri={client['callback']}"
    )
