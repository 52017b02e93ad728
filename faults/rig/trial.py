"""What every scenario is given, and how it reports."""

import random
import socket
import subprocess
import time
from collections.abc import Callable, Sequence
from contextlib import ExitStack
from dataclasses import dataclass, field
from pathlib import Path

# Seconds. Only a run that is about to fail waits this long, so it can allow for a busy machine.
PATIENCE = 120


class Broken(Exception):
    """The scenario cannot go on."""


@dataclass(frozen=True)
class Violation:
    kind: str
    subject: str
    detail: str

    def __str__(self) -> str:
        return f"{self.kind}: {self.subject}: {self.detail}"


@dataclass
class Trial:
    binary: Path
    is_short: bool
    random: random.Random
    folder: Path
    cleanup: ExitStack
    violations: list[Violation] = field(default_factory=list)
    ports: set[int] = field(default_factory=set)

    def size(self, short: int, full: int) -> int:
        return short if self.is_short else full

    def require(self, holds: object, kind: str, detail: str) -> None:
        if not holds:
            self.violations.append(Violation(kind, "the run", detail))

    def port(self) -> int:
        """Below Linux's ephemeral range, so that no outgoing connection takes it while its server is dead."""
        for port in random.sample(range(20000, 30000), 100):
            with socket.socket() as probe:
                try:
                    probe.bind(("127.0.0.1", port))
                except OSError:
                    continue
            if port not in self.ports:
                self.ports.add(port)
                return port
        raise Broken("no port is free")


def wait_for(what: str, is_so: Callable[[], object], pause: float = 0.05, limit: float = PATIENCE) -> float:
    """Gives the seconds that it took."""
    began = time.monotonic()
    while not is_so():
        if time.monotonic() - began > limit:
            raise Broken(f"waited {limit} s in vain for {what}")
        time.sleep(pause)
    return time.monotonic() - began


def output_of(command: Sequence[str | Path]) -> str:
    done = subprocess.run(command, check=False, capture_output=True, text=True, timeout=PATIENCE, cwd="/")
    if done.returncode:
        raise Broken(f"{' '.join(map(str, command))[:300]} exited {done.returncode}: {done.stderr.strip()}")
    return done.stdout


def end(process: subprocess.Popen[bytes]) -> None:
    process.kill()
    process.wait()
