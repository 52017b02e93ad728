"""One process of the product, and the commands that work on its store."""

import os
import re
import subprocess
from collections.abc import Sequence
from http.client import HTTPConnection, HTTPException
from pathlib import Path

from rig.database import Database, Sqlite
from rig.trial import PATIENCE, Broken, Trial, wait_for


class Node:
    def __init__(
        self,
        trial: Trial,
        data: str = "data",
        database: Database | None = None,
        options: Sequence[str] = (),
    ) -> None:
        self.binary, self.port, self.data = trial.binary, trial.port(), trial.folder / data
        self.database = database or Sqlite(self.data / "yuejizuo.sqlite")
        self.options = options
        self.log = trial.folder / f"node-{self.port}.log"
        self.process: subprocess.Popen[bytes] | None = None
        # A command that ends by executing the node, so that the process id stays the node's.
        self.wrapper: Sequence[str] = ()
        trial.cleanup.callback(self.kill)

    def launch(self) -> None:
        self.process = self.spawn("demo", "--listen", f"127.0.0.1:{self.port}", *self.options)

    def start(self) -> float:
        """Gives the seconds until it was ready."""
        self.launch()
        return wait_for("a node to be ready", self.is_ready, pause=0.01)

    def is_ready(self) -> bool:
        self.must_live()
        return self.readiness() == 200

    def readiness(self) -> int | None:
        connection = HTTPConnection("127.0.0.1", self.port, timeout=PATIENCE)
        try:
            connection.request("GET", "/readyz")
            return connection.getresponse().status
        except (OSError, HTTPException):
            return None
        finally:
            connection.close()

    def must_live(self) -> None:
        if self.process and self.process.poll() is not None:
            last = self.log.read_text(errors="replace")[-600:]
            raise Broken(f"a node ended by itself with status {self.process.returncode}: {last}")

    def kill(self) -> None:
        if self.process:
            self.process.kill()
            self.process.wait()
        self.process = None

    def peak_mb(self) -> float:
        self.must_live()
        status = Path(f"/proc/{self.process and self.process.pid}/status").read_text()
        return int(re.findall(r"VmHWM:\s+(\d+)", status)[0]) / 1024

    def spawn(self, *words: str) -> subprocess.Popen[bytes]:
        with self.log.open("ab") as log:
            return subprocess.Popen(self.line(words), stdout=log, stderr=log, env=environment())

    def attempt(self, *words: str) -> subprocess.CompletedProcess[str]:
        line = self.line(words)
        return subprocess.run(
            line, check=False, capture_output=True, text=True, timeout=5 * PATIENCE, env=environment()
        )

    def command(self, *words: str) -> str:
        done = self.attempt(*words)
        if done.returncode:
            raise Broken(f"`{' '.join(words)}` exited {done.returncode}: {done.stderr[-600:].strip()}")
        return done.stdout

    def line(self, words: Sequence[str]) -> list[str]:
        return [*self.wrapper, str(self.binary), *words, "--data", str(self.data), *self.database.options]


def environment() -> dict[str, str]:
    """Without the caller's settings, which might name a real store."""
    return {name: value for name, value in os.environ.items() if not name.startswith("YUEJIZUO_")}
