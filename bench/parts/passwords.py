"""Password logins as fast as they go: alone, and then beside single sign-on at a fixed rate."""

from concurrent.futures import ThreadPoolExecutor

from servers import ours

from parts.bench import Bench, spread, table

BESIDE = 500


def run(bench: Bench) -> None:
    process = bench.ours.process(bench.ours.copy("passwords"))
    process.start()
    logins, trips = ours.passwords(process.port), bench.ours.openid(process)
    limits, alone, crowded, beside = [], [], [], []
    for _ in range(bench.rounds):
        limits.append(bench.limits()["hashes"])
        alone.append(process.load(logins, bench.seconds))
        with ThreadPoolExecutor(1) as pool:
            flood = pool.submit(process.load, logins, bench.seconds)
            beside.append(process.load(trips, bench.seconds, BESIDE))
            crowded.append(flood.result())
    shares = (100 * run.rate / limit for run, limit in zip(alone, limits, strict=True))
    table(
        ["Password logins", ""],
        [
            ["Argon2 alone on every core, hashes/s", spread(limits)],
            ["Logins/s", spread(run.rate for run in alone)],
            ["As a share of that, %", spread(shares)],
            [f"Logins/s beside {BESIDE} single sign-ons a second", spread(run.rate for run in crowded)],
            ["Those single sign-ons, trips/s", spread(run.rate for run in beside)],
            ["Their p99, ms", spread((run.p99 for run in beside), 1)],
            ["Peak memory, MB", f"{process.memory_mb('VmHWM'):.0f}"],
            ["Errors", bench.errors(process, alone + crowded + beside)],
        ],
    )
    process.stop()
