"""Runs the release binary on loopback and talks to it as a browser would."""

import html
import json
import re
import sqlite3
import statistics
import subprocess
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from http.client import HTTPConnection, HTTPResponse
from pathlib import Path
from typing import Any
from urllib.parse import urlencode, urlsplit

ROOT = Path(__file__).resolve().parent.parent
FORM = {"content-type": "application/x-www-form-urlencoded"}


def build() -> Path:
    for package in ("yuejizuo", "load"):
        subprocess.run(["cargo", "build", "--release", "--locked", "-p", package], cwd=ROOT, check=True)
    return ROOT / "target/release/yuejizuo"


@dataclass
class Server:
    pid: int
    port: int
    folder: Path
    ready_ms: float

    def memory_mb(self, field: str) -> float:
        """Reads VmRSS (now) or VmHWM (the peak) from Linux's /proc."""
        status = Path(f"/proc/{self.pid}/status").read_text()
        return int(find(rf"{field}:\s+(\d+)", status)) / 1024

    def forget_peak(self) -> None:
        Path(f"/proc/{self.pid}/clear_refs").write_text("5")


@contextmanager
def demo(binary: Path, folder: Path) -> Iterator[Server]:
    started = time.perf_counter()
    command = [str(binary), "demo", "--listen", "127.0.0.1:0", "--data", str(folder)]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, text=True) as child:
        try:
            port = int(find(r"127\.0\.0\.1:(\d+)", child.stdout.readline() if child.stdout else ""))
            Browser(port).get("/readyz")
            yield Server(child.pid, port, folder, (time.perf_counter() - started) * 1000)
        finally:
            child.terminate()


class Browser:
    def __init__(self, port: int, source: str = "127.0.0.1") -> None:
        self.connection = HTTPConnection("127.0.0.1", port, timeout=120, source_address=(source, 0))
        self.cookies: dict[str, str] = {}

    @classmethod
    def of(cls, server: Server, role: str) -> "Browser":
        staff = json.loads((server.folder / "demo.json").read_text())["staff"]
        entry = next(each for each in staff if each["role"] == role)
        browser = cls(server.port)
        typed = {"username": entry["login"], "password": entry["password"]}
        browser.post("/portal/login", hidden_fields(browser.page("/portal/login")) | typed)
        return browser

    def get(self, path: str) -> bytes:
        return self.send("GET", path, None, {}, 200)

    def page(self, path: str) -> str:
        return self.get(path).decode()

    def link(self, path: str, words: str) -> str:
        href = find(rf'href="([^"]+)"[^>]*>(?:<!>)?{words}', self.page(path))
        return urlsplit(href).path

    def post(self, path: str, fields: dict[str, str]) -> None:
        self.send("POST", path, urlencode(fields).encode(), FORM, 303)

    def press(self, page: str, button: str, typed: dict[str, str], status: int) -> str:
        """Sends the form that has this button, and gives the page or else the address that follows."""
        form = next(each for each in page.split("<form")[1:] if button in each.partition("</form>")[0])
        form = form.partition("</form>")[0]
        pressed = dict(re.findall(rf'<button[^>]* name="([^"]+)" value="([^"]*)"[^>]*>{button}', form))
        body = urlencode(hidden_fields(form) | pressed | typed).encode()
        reply = self.open("POST", local(html.unescape(find(r'action="([^"]+)"', form))), body, FORM, status)
        return reply.read().decode() or reply.headers["location"]

    def redirect(self, address: str, status: int) -> str:
        reply = self.open("GET", local(address), None, {}, status)
        reply.read()
        return reply.headers["location"]

    def cookie(self, prefix: str = "") -> str:
        return "; ".join(
            f"{name}={value}" for name, value in self.cookies.items() if name.startswith(prefix) and value
        )

    def upload(
        self, path: str, fields: dict[str, str], name: str, content: bytes, status: int | None = 303
    ) -> str:
        head = "--bound\r\ncontent-disposition: form-data; name="
        text = "".join(f'{head}"{key}"\r\n\r\n{value}\r\n' for key, value in fields.items())
        body = f'{text}{head}"{name}"; filename="scan.pdf"\r\n\r\n'.encode() + content + b"\r\n--bound--\r\n"
        headers = {"content-type": "multipart/form-data; boundary=bound"}
        return self.open("POST", path, body, headers, status).read().decode()

    def send(self, method: str, path: str, body: bytes | None, headers: dict[str, str], status: int) -> bytes:
        return self.open(method, path, body, headers, status).read()

    def open(
        self, method: str, path: str, body: bytes | None, headers: dict[str, str], status: int | None
    ) -> HTTPResponse:
        """With no `status`, any will do."""
        self.connection.request(method, path, body, headers | {"cookie": self.cookie()})
        reply = self.connection.getresponse()
        if status not in (None, reply.status):
            raise RuntimeError(f"{method} {path} answered {reply.status}")
        for line in reply.headers.get_all("set-cookie", []):
            name, _, value = line.split(";")[0].partition("=")
            self.cookies[name] = value
        return reply


def insert(db: sqlite3.Connection, table: str, row: dict[str, Any]) -> None:
    db.execute(
        f"INSERT INTO {table} ({', '.join(row)}) VALUES ({', '.join('?' * len(row))})", [*row.values()]
    )


def local(address: str) -> str:
    return urlsplit(address)._replace(scheme="", netloc="").geturl()


def find(pattern: str, text: str) -> str:
    found = re.search(pattern, text)
    if not found:
        raise RuntimeError(f"nothing matches {pattern}")
    return found[1]


def hidden_fields(page: str) -> dict[str, str]:
    return dict(re.findall(r'<input type="hidden" name="([^"]+)" value="([^"]*)"', page))


def timings_ms(runs: int, work: Callable[[], object]) -> list[float]:
    timings = []
    for _ in range(runs):
        started = time.perf_counter()
        work()
        timings.append((time.perf_counter() - started) * 1000)
    return timings


class Report:
    """Prints a Markdown table, and remembers whether any p95 was over its target."""

    def __init__(self) -> None:
        self.missed = False
        print("| | Median | p95 | Target |\n|---|--:|--:|--:|")

    def add(self, name: str, values: list[float], target: float | None, unit: str) -> None:
        median, p95 = statistics.median(values), sorted(values)[len(values) * 95 // 100]
        missed = target is not None and p95 > target
        self.missed |= missed
        aim = "" if target is None else f"{target:g} {unit}{' **missed**' if missed else ''}"
        print(f"| {name} | {median:.1f} {unit} | {p95:.1f} {unit} | {aim} |", flush=True)
