"""Time and memory of `import ledger`, by the number of rows. Exits 1 if a target is missed."""

import argparse
import csv
import os
import shutil
import statistics
import subprocess
import sys
import time
from contextlib import ExitStack
from pathlib import Path
from tempfile import TemporaryDirectory

from harness import ROOT, build, demo
from parts.bench import spread, table
from servers import postgres

SIZES = [1_000, 10_000, 50_000]
RUNS = 3


def write(path: Path, count: int) -> None:
    """Each system has a client and a secret, and twenty share an agency."""
    with (ROOT / "server/tests/samples/ledger.csv").open(encoding="utf-8") as sample:
        head, first, *_ = csv.reader(sample)
    with path.open("w", encoding="gb18030", newline="") as file:
        rows = csv.writer(file)
        rows.writerow([*head, "client_id", "client_secret", "需要的用户数据"])
        for number in range(count):
            rest = (cell.replace("old1", f"old{number}") for cell in first[2:])
            client = [f"old_{number}", f"made-up-secret-{number:025}", "姓名"]
            rows.writerow([f"示例系统{number}", f"示例单位{number // 20}", *rest, *client])


def measure(command: list[str | Path]) -> tuple[float, float]:
    """Gives seconds and the peak in MB."""
    began = time.perf_counter()
    child = subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
    _, status, usage = os.wait4(child.pid, 0)
    if status:
        raise RuntimeError(f"{command} failed")
    return time.perf_counter() - began, usage.ru_maxrss / 1024


def run(binary: Path, folder: Path, file: Path, store: str) -> tuple[float, float]:
    with ExitStack() as cleanup:
        scratch = Path(cleanup.enter_context(TemporaryDirectory(dir=folder)))
        scratch.chmod(0o755)
        flags: list[str | Path] = ["--data", shutil.copytree(folder / "model", scratch / "data")]
        if store == "PostgreSQL":
            port, _ = postgres.start(scratch / "postgres", cleanup)
            flags += ["--database-url", f"postgres://postgres@127.0.0.1:{port}/postgres"]
            subprocess.run([binary, "copy", *flags], capture_output=True, check=True)
        mode = ["--dry-run"] if store == "Dry run" else ["--as", "connected"]
        return measure([binary, "import", "ledger", file, *mode, *flags])


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--binary", type=Path, help="measure this build, and make none")
    binary, rows, missed = parser.parse_args().binary or build(), [], False
    with TemporaryDirectory(dir="/var/tmp") as name:
        folder = Path(name)
        folder.chmod(0o755)
        with demo(binary, folder / "model"):
            pass
        for count in SIZES:
            write(folder / "ledger.csv", count)
            for store in ["Dry run", "SQLite", "PostgreSQL"]:
                runs = [run(binary, folder, folder / "ledger.csv", store) for _ in range(RUNS)]
                seconds, memory = [each[0] for each in runs], max(each[1] for each in runs)
                missed |= count == 10_000 and (statistics.median(seconds) > 10 or memory > 200)
                rows.append([f"{store}, {count:,} rows", spread(seconds, 2), f"{memory:.0f}"])
    table(["", "Seconds", "Peak memory, MB"], rows)
    return missed


if __name__ == "__main__":
    sys.exit(main())
