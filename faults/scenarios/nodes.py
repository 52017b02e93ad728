"""Two nodes on one PostgreSQL behind the nginx example. Each is killed in turn."""

import itertools
import secrets
import time

from client.cast import Cast
from client.ledger import Ledger
from client.load import Load
from client.web import Browser, Site
from compare.whole import compare, require_errors, take_checkpoint
from rig.database import Postgres
from rig.nginx import Nginx
from rig.node import Node
from rig.postgres import Server
from rig.trial import Trial, wait_for

SECRET_PATHS = (
    "/portal/join/",
    "/portal/reset/",
    "/check/",
    "/test/check/",
    "/simulator/",
    "/account/return/",
)
# Seconds with no login, around a kill, that count as an outage.
LONGEST_PAUSE = 5


def run(trial: Trial) -> str:
    nginx, database = Nginx(trial), Postgres([Server(trial).create().port])
    options = ["--base-url", f"https://127.0.0.1:{nginx.port}", "--trusted-proxies", "127.0.0.1"]
    nodes = [Node(trial, database=database, options=options) for _ in range(2)]
    for node in nodes:
        node.start()
    nginx.start(nodes[0].port, nodes[1].port)
    site = Site([nginx.port], nginx.tls)
    cast, checkpoint = Cast(site, nodes[0].data), take_checkpoint(trial, nodes[0])
    load, kills = Load(trial, site, cast, clerks=4), trial.size(2, 20)
    logins, pauses = 0, []
    for victim in itertools.islice(itertools.cycle(nodes), kills):
        # nginx shuns a node for some seconds after it failed, so both must be back in use.
        for node in nodes:
            await_traffic(nginx, node)
        load.progress(1)
        time.sleep(trial.random.random() / 2)
        failed, killed = len(site.server_errors), time.monotonic()
        victim.must_live()
        victim.kill()
        load.progress(1)
        logins += load.ledger.counts(killed)["codes spent"]
        pauses.append(longest_pause(load.ledger, killed))
        # Each client has one request under way. Any later one must reach the other node.
        failed = len(site.server_errors) - failed
        trial.require(failed <= len(load.threads), "outage", f"one kill failed {failed} requests")
        victim.start()
    ledger = load.finish()
    trial.require(max(pauses) < LONGEST_PAUSE, "outage", f"no login for {max(pauses):.1f} s")
    trial.require(not site.cut_off, "outage", f"nginx broke off {site.cut_off}")
    require_errors(trial, site, 502)
    check_logs(trial, nginx, site, ledger)
    trial.violations += compare(nodes[0], cast, ledger, checkpoint)
    states = [case.state for case in ledger.cases]
    return (
        f"{kills} kills; {logins} logins with one node down, at most {max(pauses):.2f} s apart; "
        f"{len(site.server_errors)} requests got 502; {sum(len(state.clients) for state in states)} client ids and "
        f"{sum(bool(state.archive_number) for state in states)} archive numbers compared; {ledger}"
    )


def await_traffic(nginx: Nginx, node: Node) -> None:
    before = nginx.passed_to(node.port)
    wait_for("nginx to use the node", lambda: nginx.passed_to(node.port) > before + 5, pause=0.3)


def longest_pause(ledger: Ledger, since: float) -> float:
    times = [at for at, kind in ledger.actions[:] if kind == "codes spent" and at >= since]
    return max(later - earlier for earlier, later in itertools.pairwise(sorted([since, *times])))


def check_logs(trial: Trial, nginx: Nginx, site: Site, ledger: Ledger) -> None:
    mark = secrets.token_hex(16)
    for path in (*SECRET_PATHS, "/login?next="):
        Browser(site).get(path + mark)
    Browser(site).get("/last-request")
    wait_for("nginx to write its log", lambda: "/last-request" in nginx.logs())
    # The dialect's exchanges had these in their queries, also those that met a dead node.
    sent = {
        mark,
        "client_secret=",
        *(each.system.secret for visit in ledger.visits for each in visit.credentials),
    }
    logs = nginx.logs()
    trial.require(not any(each in logs for each in sent), "secret logged", "nginx's logs hold a secret")
