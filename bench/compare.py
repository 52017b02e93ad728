"""Single sign-on beside the peers, and then our other targets. Exits 1 if a reply of ours was wrong."""

import argparse
import signal
import subprocess
import sys
import tempfile
from collections.abc import Callable
from contextlib import ExitStack
from pathlib import Path

from harness import build
from parts import accounts, passwords, peers, soak, weight
from parts.bench import Bench
from servers.contender import PEERS
from servers.ours import Ours

PARTS: dict[str, Callable[[Bench], None]] = {
    "peers": peers.run,
    "ours": peers.run_ours,
    "passwords": passwords.run,
    "accounts": accounts.run,
    "weight": weight.run,
    "soak": soak.run,
}
USUAL = ["peers", "passwords", "accounts", "weight"]


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "part", nargs="*", help=f"any of {', '.join(PARTS)}; the default is {' '.join(USUAL)}"
    )
    parser.add_argument("--binary", type=Path, help="measure this build, and make none")
    parser.add_argument("--rounds", type=int, default=3)
    parser.add_argument("--seconds", type=float, default=10, help="of each run")
    given = parser.parse_args()
    if unknown := set(given.part) - set(PARTS):
        parser.error(f"no such part: {', '.join(unknown)}")
    # So that the clean-up runs.
    signal.signal(signal.SIGTERM, lambda *_: sys.exit(1))
    binary = given.binary or build()
    PEERS.mkdir(parents=True, exist_ok=True)
    with ExitStack() as cleanup:
        # /tmp may be in memory, where a commit costs nothing.
        folder = Path(cleanup.enter_context(tempfile.TemporaryDirectory(dir="/var/tmp")))
        folder.chmod(0o755)
        bench = Bench(Ours(binary, folder, cleanup), folder, cleanup, given.rounds, given.seconds)
        print(subprocess.run([binary, "--version"], capture_output=True, text=True, check=True).stdout)
        for name in given.part or USUAL:
            PARTS[name](bench)
            print(flush=True)
        return bench.faults > 0


if __name__ == "__main__":
    sys.exit(main())
