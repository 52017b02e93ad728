"""What a first visit downloads, and a node's memory at rest."""

import gzip
import re
import time

from harness import Browser, find

from parts.bench import Bench, table


def run(bench: Bench) -> None:
    process = bench.ours.process(bench.folder / "weight")
    # The first start fills the demo.
    process.start()
    process.stop()
    process.start()
    browser = Browser(process.port)

    def fetch(path: str) -> bytes:
        return browser.send("GET", path, None, {"accept-encoding": "gzip"}, 200)

    page = browser.page("/login")
    if "<script" in page:
        raise RuntimeError("the login page has a script")
    assets = [fetch(path) for path in set(re.findall(r'"(/assets/[^"]+)"', page))]
    if any(b"url(" in gzip.decompress(each) for each in assets if each.startswith(b"\x1f\x8b")):
        raise RuntimeError("a style sheet loads more, which is not counted")
    wasm = fetch(find(r'"(/assets/\w+)/', page) + "/islands_bg.wasm")
    time.sleep(10)
    table(
        ["", "", "Target"],
        [
            [
                "Citizen's login page with its assets, as sent",
                f"{sum(map(len, [page.encode(), *assets])) / 1000:.1f} kB",
                "60 kB",
            ],
            [
                "The portal's WebAssembly, as sent",
                f"{len(wasm) / 1000:.1f} kB" if wasm else "not built",
                "250 kB",
            ],
            ["Memory at rest on the demo's data", f"{process.memory_mb('VmRSS'):.1f} MB", "40 MB"],
        ],
    )
    process.stop()
