"""`kill -9` at random moments, under portal and login load, on SQLite."""

import statistics
import time

from client.cast import Cast
from client.load import Load
from client.web import Site
from compare.whole import compare, require_errors, take_checkpoint
from rig.node import Node
from rig.trial import Trial

# Seconds of service before a kill. Mostly brief, and now and then long enough for the slowest step.
MEAN_LIFE, LONGEST_LIFE = 0.3, 3.0
# A busy machine gets this many more lives, longer ones, in which to acknowledge enough.
SPARE_KILLS = 40


def run(trial: Trial) -> str:
    wanted, enough = trial.size(16, 1000), trial.size(2, 50)
    node = Node(trial)
    node.start()
    site = Site([node.port])
    cast, checkpoint = Cast(site, node.data), take_checkpoint(trial, node)
    node.kill()
    starts, kills, early = [node.start()], 0, 0
    load = Load(trial, site, cast)
    while True:
        is_spare = kills >= wanted
        time.sleep(LONGEST_LIFE if is_spare else min(trial.random.expovariate(1 / MEAN_LIFE), LONGEST_LIFE))
        node.must_live()
        node.kill()
        kills += 1
        if kills >= wanted and not load.lacking(enough) or kills >= wanted + SPARE_KILLS:
            break
        load.check()
        if kills % 7 == 3:
            # While it recovers from the kill before.
            node.launch()
            time.sleep(trial.random.uniform(0, min(starts)))
            node.must_live()
            node.kill()
            kills, early = kills + 1, early + 1
        starts.append(node.start())
    # Counted now, since what is acknowledged after the last kill has survived nothing.
    trial.require(not load.lacking(enough), "too little", f"under {enough} {load.lacking(enough)}")
    trial.require(len(site.cut_off) >= wanted / 2, "too little", "the kills cut off too few requests")
    node.start()
    ledger = load.finish()
    require_errors(trial, site)
    trial.violations += compare(node, cast, ledger, checkpoint)
    return (
        f"{kills} kills, {early} of them during start-up; {len(site.cut_off)} requests cut off, of which at "
        f"least {len(ledger.unacknowledged)} had taken effect; ready again in {statistics.median(starts):.2f} s "
        f"at the median and {max(starts):.2f} s at worst; {ledger}"
    )
