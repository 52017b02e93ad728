"""The mail server is down; the disk is full. Each has a node of its own."""

import time
from collections import Counter
from collections.abc import Callable
from functools import partial

from client.cast import Cast
from client.load import Load
from client.web import Site
from compare.whole import compare, require_errors, take_checkpoint
from rig.database import count
from rig.mailbox import Mailbox
from rig.node import Node
from rig.small_disk import SmallDisk
from rig.trial import PATIENCE, Trial, wait_for

# The portal names the cause. Protocol endpoints keep to their error code.
NO_SPACE, TRY_LATER = "存储空间不足", "9001"


def run(trial: Trial) -> str:
    # A letter is tried again after 30 s at the earliest, which is time enough for the disk.
    await_mail = mail_outage(trial)
    disk = full_disk(trial)
    return f"mail: {await_mail()}; disk: {disk}"


def mail_outage(trial: Trial) -> Callable[[], str]:
    mailbox = Mailbox(trial)
    options = f"--smtp-host 127.0.0.1 --smtp-port {mailbox.port} --smtp-security none --smtp-from portal@demo.example"
    node = Node(trial, "mail", options=options.split())
    node.start()
    site, database = Site([node.port]), node.database
    load = Load(trial, site, Cast(site, node.data), clerks=2, citizens=0)
    load.progress(trial.size(2, 20))
    ledger = load.finish()
    require_errors(trial, site)
    wait_for("each letter to fail with a cause", lambda: not count(database, "outbox WHERE last_error = ''"))
    queued = {id for (id,) in database.rows("SELECT id FROM outbox WHERE state = 'waiting'")}
    trial.require(len(queued) == count(database, "outbox"), "mail", "not every letter is waiting")
    mailbox.open()
    opened = time.monotonic()

    def await_mail() -> str:
        wait_for(
            "the outbox to empty",
            lambda: not count(database, "outbox WHERE state <> 'sent'"),
            0.3,
            3 * PATIENCE,
        )
        took = time.monotonic() - opened
        arrived = Counter(id.strip("<").split("@")[0].replace("-", "") for id, _ in mailbox.letters)
        trial.require(queued <= arrived.keys(), "mail", f"{len(queued - arrived.keys())} letters never came")
        subjects = {subject for _, subject in mailbox.letters}
        for case in ledger.cases:
            # Each transition is told to someone, under a subject of its own.
            told, taken = sum(case.name in subject for subject in subjects), case.state.version - 1
            trial.require(told >= taken, "mail", f"{case.name} took {taken} steps, and mail told of {told}")
        return (
            f"{len(ledger.actions)} actions acknowledged with the server down; {len(queued)} letters waited, and "
            f"{len(queued & arrived.keys())} had come {took:.0f} s after its return, "
            f"{arrived.total() - len(arrived)} of them twice"
        )

    return await_mail


def full_disk(trial: Trial) -> str:
    node = Node(trial, "disk")
    node.start()
    site = Site([node.port])
    cast, checkpoint = Cast(site, node.data), take_checkpoint(trial, node)
    node.kill()
    megabytes = trial.size(128, 512)
    disk = SmallDisk(trial, node.data, megabytes)
    node.wrapper = disk.wrapper
    node.start()
    load, recoveries = Load(trial, site, cast), []

    def is_refusing(since: int) -> bool:
        node.must_live()
        load.check()
        # Again and again, since a failed upload gives back its spool.
        disk.fill()
        paths = {reply.request.split("/")[1] == "api" for reply in site.server_errors[since:]}
        return len(paths) == 2 and len(site.server_errors) > since + trial.size(30, 300)

    load.progress(1)
    for _ in range(trial.size(1, 10)):
        wait_for(
            "both portal and logins to meet the full disk", partial(is_refusing, len(site.server_errors))
        )
        disk.free()
        freed = time.monotonic()
        load.progress(1)
        recoveries.append(min(at for at, _ in load.ledger.actions[:] if at >= freed) - freed)
    ledger = load.finish()
    require_errors(trial, site, 503, (NO_SPACE, TRY_LATER))
    trial.require(
        any(NO_SPACE in each.text for each in site.server_errors), "unclear", "no reply named the disk"
    )
    node.must_live()
    # SQLite resolves the links that lead into the other namespace, so the comparison needs the files here.
    node.kill()
    disk.copy_out()
    node.wrapper = ()
    node.start()
    trial.violations += compare(node, cast, ledger, checkpoint)
    return (
        f"a tmpfs of {megabytes} MB filled {len(recoveries)} times; {len(site.server_errors)} requests refused; "
        f"writing again at most {max(recoveries):.2f} s after space was freed, with no restart; {ledger}"
    )
