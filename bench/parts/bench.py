"""What the parts share."""

import json
import re
import statistics
import subprocess
from collections import Counter
from collections.abc import Iterable
from contextlib import ExitStack
from dataclasses import dataclass
from pathlib import Path

from servers.contender import GENERATOR, Process, Run
from servers.ours import Ours


@dataclass
class Bench:
    ours: Ours
    folder: Path
    cleanup: ExitStack
    rounds: int
    seconds: float
    faults: int = 0

    def limits(self) -> dict[str, float]:
        return dict(
            json.loads(subprocess.run([GENERATOR, self.folder], capture_output=True, check=True).stdout)
        )

    def errors(self, process: Process, runs: Iterable[Run]) -> str:
        """A call that our live log had to leave out is an error too."""
        errors: Counter[str] = sum((Counter(run.errors) for run in runs), Counter())
        if process.command[0] == str(self.ours.binary):
            lost = re.findall(r"left out (\d+) calls", process.log.read_text(errors="replace"))
            errors += Counter({"left out of the log": sum(map(int, lost))})
            self.faults += errors.total()
        return "; ".join(f"{count} × {error}" for error, count in errors.most_common()) or "0"


def spread(values: Iterable[float], digits: int = 0) -> str:
    """The median, and the least and most."""
    ordered = sorted(values)
    return "{1:,.{0}f} ({2:,.{0}f}–{3:,.{0}f})".format(
        digits, statistics.median(ordered), ordered[0], ordered[-1]
    )


def table(heads: list[str], rows: Iterable[list[str]]) -> None:
    for row in [heads, ["---", *["--:"] * (len(heads) - 1)], *rows]:
        print(f"| {' | '.join(row)} |", flush=True)
