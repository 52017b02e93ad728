"""A throwaway PostgreSQL server on loopback."""

import os
import shutil
import signal
import subprocess
from contextlib import suppress
from pathlib import Path

from rig.trial import PATIENCE, Broken, Trial, output_of, wait_for

# PostgreSQL refuses to run as root.
OWNER = "postgres" if os.geteuid() == 0 else None


def program(name: str) -> str:
    found = sorted(Path("/usr/lib/postgresql").glob(f"*/bin/{name}"), key=lambda path: float(path.parts[-3]))
    path = str(found[-1]) if found else shutil.which(name)
    if not path:
        raise Broken(f"{name} is missing; install the package postgresql")
    return path


class Server:
    def __init__(self, trial: Trial) -> None:
        self.port = trial.port()
        self.data = trial.folder / f"postgres-{self.port}"
        self.process: subprocess.Popen[bytes] | None = None
        trial.cleanup.callback(self.kill)

    def create(self) -> "Server":
        self.clear()
        self.tool("initdb", "--no-sync", "--auth=trust", "-U", "postgres", "-E", "UTF8", "--locale=C.UTF-8")
        self.start()
        return self

    def follow(self, primary: "Server") -> None:
        self.clear()
        source = f"postgres://postgres@127.0.0.1:{primary.port}"
        self.tool("pg_basebackup", "-d", source, "--write-recovery-conf", "--checkpoint=fast", "--no-sync")
        self.start()

    def promote(self) -> None:
        self.tool("pg_ctl", "promote", "--wait", f"--timeout={PATIENCE}")

    def clear(self) -> None:
        shutil.rmtree(self.data, ignore_errors=True)
        self.data.mkdir(mode=0o700)
        if OWNER:
            shutil.chown(self.data, OWNER)

    def tool(self, name: str, *words: str) -> None:
        as_owner = [shutil.which("runuser") or "/usr/sbin/runuser", "-u", OWNER, "--"] if OWNER else []
        output_of([*as_owner, program(name), "-D", self.data, *words])

    def start(self) -> None:
        command = [
            program("postgres"),
            "-D",
            str(self.data),
            "-h",
            "127.0.0.1",
            "-p",
            str(self.port),
            "-k",
            "",
        ]
        # In its own folder, so that a killed server leaves nothing in /dev/shm.
        command += ["-c", "dynamic_shared_memory_type=mmap"]
        with self.data.with_suffix(".log").open("ab") as log:
            self.process = subprocess.Popen(command, stdout=log, stderr=log, user=OWNER, cwd="/")
        ask = [program("pg_isready"), "--quiet", "-h", "127.0.0.1", "-p", str(self.port), "-U", "postgres"]
        wait_for("PostgreSQL to start", lambda: subprocess.run(ask, check=False).returncode == 0)

    def kill(self) -> None:
        """Every process of it, as when its machine dies: a backend would outlive the postmaster alone."""
        process, self.process = self.process, None
        if not process or process.poll() is not None:
            return
        # Stopped first, so that it forks no more and its children's ids stay theirs.
        process.send_signal(signal.SIGSTOP)
        os.waitid(os.P_PID, process.pid, os.WSTOPPED | os.WEXITED | os.WNOWAIT)
        for child in children(process.pid):
            os.kill(child, signal.SIGKILL)
        process.kill()
        process.wait()
        # A killed server leaves its System V segment behind.
        with suppress(OSError, IndexError):
            segment = (self.data / "postmaster.pid").read_text().splitlines()[6].split()[1]
            subprocess.run(["ipcrm", "--shmem-id", segment], check=False, capture_output=True)


def children(parent: int) -> list[int]:
    found = []
    for status in Path("/proc").glob("[0-9]*/status"):
        with suppress(OSError):
            if f"\nPPid:\t{parent}\n" in status.read_text(errors="replace"):
                found.append(int(status.parent.name))
    return found
