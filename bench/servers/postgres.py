"""A throwaway PostgreSQL with its default settings, so each commit is flushed to disk."""

import os
import shutil
import subprocess
from contextlib import ExitStack
from pathlib import Path

from servers.contender import free_port


def start(folder: Path, cleanup: ExitStack) -> tuple[int, int]:
    """Gives its port and process id."""
    programs = max(Path("/usr/lib/postgresql").glob("*/bin"), key=lambda path: float(path.parent.name))
    port, as_owner = free_port(), []
    folder.mkdir(mode=0o700)
    # PostgreSQL refuses to run as root.
    if os.geteuid() == 0:
        shutil.chown(folder, "postgres")
        as_owner = ["runuser", "-u", "postgres", "--"]

    def tool(name: str, *words: str) -> None:
        command = [*as_owner, str(programs / name), "-D", str(folder), *words]
        subprocess.run(command, cwd="/", stdout=subprocess.DEVNULL, check=True)

    tool("initdb", "--auth=trust", "-U", "postgres", "-E", "UTF8", "--locale=C.UTF-8")
    tool("pg_ctl", "start", "-w", "-l", str(folder / "log"), "-o", f"-h 127.0.0.1 -p {port} -k ''")
    cleanup.callback(tool, "pg_ctl", "stop", "-m", "immediate")
    return port, int((folder / "postmaster.pid").read_text().split()[0])
