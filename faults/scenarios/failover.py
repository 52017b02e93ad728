"""PostgreSQL's primary is killed under load, and its synchronous standby promoted."""

import re
import time

from client.cast import Cast
from client.load import Load
from client.web import Browser, Site
from compare.whole import compare, require_errors, take_checkpoint
from rig.database import Postgres, count
from rig.node import Node
from rig.postgres import Server
from rig.trial import Trial, wait_for


def run(trial: Trial) -> str:
    primary, standby = Server(trial).create(), Server(trial)
    database = Postgres([primary.port, standby.port])
    nodes = [Node(trial, database=database, options=["--base-url", "http://127.0.0.1"]) for _ in range(2)]
    for node in nodes:
        node.start()
    site = Site([node.port for node in nodes])
    cast, checkpoint = Cast(site, nodes[0].data), take_checkpoint(trial, nodes[0])
    load, recoveries = Load(trial, site, cast), []
    for _ in range(trial.size(1, 10)):
        standby.follow(primary)
        make_synchronous(database)
        load.progress(trial.size(1, 3))
        time.sleep(trial.random.random() / 2)
        primary.kill()
        # The standby still answers reads, and must not pass for a database.
        for node in nodes:
            status = node.readiness()
            trial.require(status == 503, "readiness", f"/readyz answered {status} with no primary")
        reply = Browser(site, token=cast.tokens["accessor"]).exchange("GET", "/api/v1/me")
        is_clear = reply.status == 503 and re.search("[一-鿿]", reply.text)
        trial.require(is_clear, "unclear error", f"with no primary, {reply}")
        standby.promote()
        recoveries.append(wait_for("both nodes to write", lambda: all(writes(node, cast) for node in nodes)))
        load.progress(1)
        primary, standby = standby, primary
    ledger = load.finish()
    require_errors(trial, site, 503)
    trial.violations += compare(nodes[0], cast, ledger, checkpoint)
    return (
        f"{len(recoveries)} failovers with no restart; both nodes wrote again at most {max(recoveries):.2f} s "
        f"after the promotion; {len(site.server_errors)} requests got 503; {ledger}"
    )


def make_synchronous(database: Postgres) -> None:
    """After the standby was copied, or it would wait for a standby of its own once promoted."""
    database.run("ALTER SYSTEM SET synchronous_standby_names = '*'")
    database.run("SELECT pg_reload_conf()")
    in_step = "pg_stat_replication WHERE sync_state = 'sync' AND state = 'streaming'"
    wait_for("the standby to be synchronous", lambda: count(database, in_step))


def writes(node: Node, cast: Cast) -> bool:
    accessor = Browser(Site([node.port]), token=cast.tokens["accessor"])
    draft = '{"system_name": "切换之后的系统"}'.encode()
    return (
        node.is_ready()
        and accessor.exchange("POST", "/api/v1/systems", draft, "application/json").status == 200
    )
