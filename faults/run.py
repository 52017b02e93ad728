"""Breaks the product on loopback, and checks what must hold. Exits 1 on any violation."""

import argparse
import random
import shutil
import signal
import sys
import tempfile
import time
import traceback
from collections.abc import Callable
from contextlib import ExitStack
from pathlib import Path

from rig.trial import Broken, Trial
from scenarios import backup, failover, flood, kills, nodes, outages, sabotage

SCENARIOS: dict[str, Callable[[Trial], str]] = {
    "kills": kills.run,
    "nodes": nodes.run,
    "failover": failover.run,
    "outages": outages.run,
    "flood": flood.run,
    "backup": backup.run,
    "sabotage": sabotage.run,
}
MOST_SHOWN = 30


def passes(name: str, given: argparse.Namespace) -> bool:
    began, facts = time.monotonic(), "it did not finish"
    with ExitStack() as cleanup:
        folder = Path(tempfile.mkdtemp(prefix="yuejizuo-faults-"))
        if not given.keep:
            cleanup.callback(shutil.rmtree, folder, ignore_errors=True)
        # PostgreSQL and nginx's workers run as other users.
        folder.chmod(0o755)
        # A copy, so that a build meanwhile changes nothing.
        binary = Path(shutil.copy(given.binary, folder / "yuejizuo"))
        trial = Trial(binary, given.short, random.Random(f"{given.seed} {name}"), folder, cleanup)
        try:
            facts = SCENARIOS[name](trial)
        except Exception as error:  # noqa: BLE001 (the other scenarios still run)
            trial.require(
                False, "stopped", str(error) if isinstance(error, Broken) else traceback.format_exc()
            )
    verdict = f"FAILED with {len(trial.violations)} violations" if trial.violations else "ok"
    print(f"{name}: {verdict} in {time.monotonic() - began:.0f} s: {facts}", flush=True)
    for violation in trial.violations[:MOST_SHOWN]:
        print(f"  {violation}", flush=True)
    if given.keep:
        print(f"  its stores and logs are in {folder}")
    return not trial.violations


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--binary", type=Path, required=True)
    parser.add_argument("--short", action="store_true", help="the forms that CI runs")
    parser.add_argument("--seed", type=int, default=random.randrange(10**6), help="fixes choices, not timing")
    parser.add_argument("--keep", action="store_true", help="leave the stores and logs behind")
    parser.add_argument("scenario", nargs="*", help=f"any of {', '.join(SCENARIOS)}; the default is all")
    given = parser.parse_args()
    if unknown := set(given.scenario) - set(SCENARIOS):
        parser.error(f"no such scenario: {', '.join(unknown)}")
    if not given.binary.is_file():
        parser.error(f"no such file: {given.binary}")
    # So that the clean-up runs.
    signal.signal(signal.SIGTERM, lambda *_: sys.exit(1))
    print(f"seed {given.seed}", flush=True)
    verdicts = [passes(name, given) for name in given.scenario or SCENARIOS]
    return int(not all(verdicts))


if __name__ == "__main__":
    sys.exit(main())
