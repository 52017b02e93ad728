"""Floods of logins, oversized bodies, bombs and PDFs, while sessions from before are in use."""

import os
import secrets
import statistics
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack
from math import inf
from urllib.parse import urlencode

from client import bombs
from client.bulk import Bulk
from client.cast import Cast, log_in
from client.clerk import Clerk
from client.ledger import Ledger
from client.regulars import Regulars
from client.web import Browser, Site
from compare import cases
from rig.node import Node
from rig.trial import Trial

MB = 1 << 20
MOST_MEMORY_MB = 300
# Seconds: the median refusal of each kind, and the slowest request of an existing session.
QUICK, SLOWEST_SERVED = 2, 10
LONGEST_DECODING = 35
FORM = "application/x-www-form-urlencoded"


def run(trial: Trial) -> str:
    node = Node(trial)
    # The queue for hashing and its memory grow with the cores, so every machine tests two.
    node.wrapper = ["taskset", "--cpu-list", ",".join(map(str, sorted(os.sched_getaffinity(0))[:2]))]
    node.start()
    site = Site([node.port])
    cast = Cast(site, node.data)
    regulars, facts = Regulars(site, cast), []
    for flood in (logins, oversized_bodies, stalled_bodies, bombs_as_uploads, bombs_to_decode, documents):
        with regulars.at_work() as served:
            seen = flood(trial, site, cast)
        trial.require(max(served) < SLOWEST_SERVED, "slow", f"a session waited {max(served):.1f} s")
        facts.append(
            f"{seen} ({len(served)} requests of existing sessions served, in {statistics.median(served):.2f} s at "
            f"the median and {max(served):.2f} s at worst; {node.peak_mb():.0f} MB so far)"
        )
    log_in(Browser(site), "/login", cast.citizens[0])
    trial.require(node.peak_mb() < MOST_MEMORY_MB, "memory", f"the peak was {node.peak_mb():.0f} MB")
    return f"peak memory {node.peak_mb():.0f} MB; {'; '.join(facts)}"


def quickly(trial: Trial, what: str, timings: list[float]) -> str:
    median, worst = statistics.median(timings or [inf]), max(timings, default=inf)
    trial.require(
        median < QUICK, "slow", f"{len(timings)} {what} were refused in {median:.1f} s at the median"
    )
    return f"{len(timings)} refused in {median:.2f} s at the median and {worst:.2f} s at worst"


def logins(trial: Trial, site: Site, _: Cast) -> str:
    """Each guess has a new name and address, so no limit on failures spares the server a hash."""
    page = Browser(site)
    form, clients = page.get("/login").hidden_fields(), 250
    answers: list[tuple[int, float]] = []
    began, seconds = time.monotonic(), trial.size(4, 60)

    def guess(_: int) -> None:
        while time.monotonic() < began + seconds:
            typed = form | {"username": f"nobody_{secrets.token_hex(4)}", "password": "Made-up-2026"}
            sent = time.monotonic()
            reply = Browser(site, page.cookies).exchange("POST", "/login", urlencode(typed).encode())
            answers.append((reply.must_be(422, 429, 503).status, time.monotonic() - sent))
            # Or the client's own threads would be what is timed.
            time.sleep(0.3)

    with ThreadPoolExecutor(clients) as pool:
        list(pool.map(guess, range(clients)))
    refused = quickly(trial, "logins", [took for status, took in answers if status != 422])
    return f"{len(answers)} logins from {clients} clients, {refused}"


def oversized_bodies(trial: Trial, site: Site, cast: Cast) -> str:
    draft = Clerk(site, cast, Ledger(), trial.random).walk(last="create")
    token, size = cast.tokens["accessor"], 1024 * MB
    part = b'--b\r\ncontent-disposition: form-data; name="name"\r\n\r\n'
    targets = [
        ("POST /login", FORM, b""),
        ("POST /portal/login", FORM, b""),
        ("POST /oauth2/token", FORM, b""),
        ("POST /portal/register", "multipart/form-data; boundary=b", part),
        ("POST /api/v1/systems", "application/json", b""),
        (
            f"PUT /api/v1/systems/{draft.id}/attachments/security_report?name=a",
            "application/pdf",
            b"%PDF-1.7\n",
        ),
    ]

    def send(target: tuple[str, str, bytes]) -> float:
        request, kind, start = target
        bulk = Bulk(Browser(site, token=token if "/api/" in request else ""), request, kind, size, start)
        bulk.pour(size)
        bulk.reply().must_be(400, 413, 422, 503)
        trial.require(bulk.sent < 100 * MB, "slow", f"{request} took {bulk.sent // MB} MB before it refused")
        return time.monotonic() - bulk.began

    with ThreadPoolExecutor(24) as pool:
        timings = list(pool.map(send, targets * trial.size(4, 100)))
    return f"bodies of 1 GB, {quickly(trial, 'oversized bodies', timings)}"


def stalled_bodies(trial: Trial, site: Site, _: Cast) -> str:
    """Forms just within the limit that never end. Kept in memory, they would pass the limit on that."""
    senders, size = [Browser(site) for _ in range(40)] * 10, MB - 1024
    with ExitStack() as links:
        held, timings = [], []
        for sender in senders:
            held.append(bulk := Bulk(sender, "POST /portal/register", FORM, size))
            links.enter_context(bulk.link)
            bulk.pour(size - 1)
            # The socket's buffers can take a whole body before the server has looked at it.
            if bulk.is_answered(within=0.05):
                bulk.reply().must_be(503)
                timings.append(time.monotonic() - held.pop().began)
        time.sleep(trial.size(1, 10))
        waiting = sum(not bulk.is_answered(within=0) for bulk in held)
    trial.require(waiting <= 48, "memory", f"{waiting} stalled bodies were kept")
    return f"{len(senders)} stalled bodies of 1 MB, {waiting} kept and {quickly(trial, 'stalled bodies', timings)}"


def bombs_as_uploads(trial: Trial, site: Site, cast: Cast) -> str:
    """A bomb of an accepted kind is stored, and must come back the same."""
    clerk = Clerk(site, cast, Ledger(), trial.random)
    clerk.files = {
        "security_report": bombs.zip_of_zeros("word/document.xml"),
        "sealed_application": bombs.png_of_a_gigapixel(),
        "entry_screenshot": bombs.png_of_a_gigapixel(),
        "sealed_report": bombs.jpeg_that_claims_four_gigapixels(),
    }
    trial.violations += cases.compare(clerk.accessor, clerk.walk(), (inf, inf))
    clerk.walk(last="create")
    path = clerk.at("/attachments/security_report?name=a")

    def send(bomb: bytes) -> float:
        began = time.monotonic()
        Browser(site, token=cast.tokens["accessor"]).once("PUT", path, bomb, "application/zip").must_be(422)
        return time.monotonic() - began

    others = [bombs.zip_of_zeros("zeros"), bombs.zip_of_many_entries(), bombs.zip_that_claims_many_entries()]
    with ThreadPoolExecutor(trial.size(6, 24)) as pool:
        timings = list(pool.map(send, others * trial.size(3, 40)))
    return f"{len(clerk.files)} DOCX and image bombs archived; ZIP bombs, {quickly(trial, 'bombs', timings)}"


def bombs_to_decode(trial: Trial, site: Site, cast: Cast) -> str:
    """Each may end its own decoding process and nothing else, and is taken with a warning."""
    clerk = Clerk(site, cast, Ledger(), trial.random)
    clerk.walk(last="attach")
    kinds = {
        "gigapixel.png": bombs.png_of_a_gigapixel(),
        "deep.png": bombs.png_that_the_size_check_lets_by(),
        "claimed.tif": bombs.tiff_that_claims_four_gigapixels(),
        "zeros.pdf": bombs.pdf_of_zeros(),
        "gigapixel.pdf": bombs.pdf_with_a_gigapixel_picture(),
        "endless.pdf": bombs.pdf_that_never_ends(),
    }
    timings = []
    for name, bomb in [*kinds.items()] * trial.size(1, 4):
        began, path = time.monotonic(), clerk.at(f"/attachments/security_report?name={name}")
        [taken] = clerk.accessor.once("PUT", path, bomb, "application/octet-stream").json()["attachments"]
        timings.append(time.monotonic() - began)
        trial.require(
            "像素过多或内容过于复杂" in str(taken["warnings"]), "memory", f"{name} met no limit: {taken}"
        )
    trial.require(max(timings) < LONGEST_DECODING, "slow", f"a bomb was decoded for {max(timings):.0f} s")
    return f"{len(timings)} image and PDF bombs stopped by the decoder's limits, in {max(timings):.0f} s at worst"


def documents(trial: Trial, site: Site, cast: Cast) -> str:
    """Each PDF takes copies of the font, which must not pile up."""
    clerk = Clerk(site, cast, Ledger(), trial.random)
    clerk.walk(last="attach")

    def fetch(_: int) -> None:
        Browser(site, token=cast.tokens["accessor"]).get(clerk.at("/forms/application/pdf")).must_be(200)

    count, clients = trial.size(12, 240), trial.size(6, 24)
    with ThreadPoolExecutor(clients) as pool:
        list(pool.map(fetch, range(count)))
    return f"{count} PDFs for {clients} clients"
