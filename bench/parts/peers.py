"""Each server in turn: first as fast as it can, and then at half of that, for its latency."""

import statistics
import subprocess
import sys
import time
from dataclasses import dataclass, field

from servers import keycloak, oidc_provider
from servers.contender import Contender, Run

from parts.bench import Bench, spread, table


@dataclass
class Result:
    contender: Contender
    peaks: list[Run] = field(default_factory=list)
    steady: list[Run] = field(default_factory=list)

    def rate(self) -> float:
        return statistics.median(run.rate for run in self.peaks)


def run(bench: Bench) -> None:
    contenders = ours(bench)
    for peer in (oidc_provider, keycloak):
        try:
            contenders.append(peer.prepare(bench.folder, bench.cleanup))
        except (OSError, RuntimeError, subprocess.CalledProcessError) as error:
            print(f"{peer.__name__} cannot run, and has no ratio: {error}")
    compare(bench, contenders)


def run_ours(bench: Bench) -> None:
    compare(bench, ours(bench))


def ours(bench: Bench) -> list[Contender]:
    ours = bench.ours
    openid, dialect, postgres = (
        ours.process(ours.copy("openid")),
        ours.process(ours.copy("dialect")),
        ours.on_postgres(),
    )
    for process in (openid, dialect, postgres):
        process.start()
    return [
        Contender("Ours, SQLite", openid, ours.openid(openid), 5),
        Contender("Ours, SQLite, dialect", dialect, ours.dialect(), 5),
        Contender("Ours, PostgreSQL", postgres, ours.openid(postgres), 10),
    ]


def compare(bench: Bench, contenders: list[Contender]) -> None:
    results, limits = [Result(each) for each in contenders], []
    for each in contenders:
        print(f"warming up {each.name}", file=sys.stderr)
        each.process.load(each.work, each.warm_up_seconds)
    for _ in range(bench.rounds):
        for result in results:
            each = result.contender
            # For the last one's background work to end.
            time.sleep(2)
            result.peaks.append(each.process.load(each.work, bench.seconds))
            result.steady.append(
                each.process.load(each.work, bench.seconds, max(result.peaks[-1].rate / 2, 1))
            )
            print(f"{each.name}: {result.peaks[-1].rate:.0f} trips/s", file=sys.stderr)
        limits.append(bench.limits())

    heads = ["", "Trips/s", "p50, ms", "p99, ms", "CPU a trip, ms", "Peak memory, MB", "Start, s", "Errors"]
    table(heads, [row(bench, result) for result in results])
    print("\n```")
    for result in results:
        bar = "█" * round(40 * result.rate() / max(each.rate() for each in results))
        print(f"{result.contender.name:<32} {bar} {result.rate():,.0f}")
    print("```\n")
    for own, name in ((results[0], "oidc-provider"), (results[2], "Keycloak")):
        for peer in (each for each in results if each.contender.name.startswith(name) and each.rate()):
            print(f"{own.contender.name}: {own.rate() / peer.rate():.1f} × {name}.")
    for name in ("signatures", "commits"):
        print(f"Limit: {spread(each[name] for each in limits)} {name} a second.")


def row(bench: Bench, result: Result) -> list[str]:
    process, starts = result.contender.process, []
    memory = process.memory_mb("VmHWM")
    for _ in range(bench.rounds):
        process.stop()
        starts.append(process.start())
    process.stop()
    return [
        result.contender.name,
        spread(run.rate for run in result.peaks),
        spread((run.p50 for run in result.steady), 1),
        spread((run.p99 for run in result.steady), 1),
        spread((1000 * run.cpu_seconds / max(run.count, 1) for run in result.peaks), 2),
        f"{memory:,.0f}",
        spread(starts, 2),
        bench.errors(process, result.peaks + result.steady),
    ]
