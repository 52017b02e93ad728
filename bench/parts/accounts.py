"""The same 1,000 people among 100,000 accounts, and among 1,000,000."""

import os

from servers.contender import Run

from parts.bench import Bench, spread, table


def run(bench: Bench) -> None:
    processes = {size: bench.ours.among(size) for size in (100_000, 1_000_000)}
    runs: dict[int, list[Run]] = {size: [] for size in processes}
    # Or the filling would still be on its way to the disk.
    os.sync()
    for process in processes.values():
        process.start()
        process.load(bench.ours.openid(process), 5)
    for _ in range(bench.rounds):
        for size, process in processes.items():
            runs[size].append(process.load(bench.ours.openid(process), bench.seconds))
    rows = (
        [f"{size:,}", spread(run.rate for run in runs[size]), bench.errors(process, runs[size])]
        for size, process in processes.items()
    )
    table(["Accounts", "Trips/s", "Errors"], rows)
    for process in processes.values():
        process.stop()
