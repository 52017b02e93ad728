"""oidc-provider from npm, in memory. `peer/provider.js` is its set-up."""

import json
import shutil
import subprocess
from contextlib import ExitStack
from pathlib import Path

from harness import ROOT, Browser

from servers.contender import (
    CLIENTS,
    LOGINS,
    PEERS,
    Contender,
    Process,
    first_request,
    free_port,
    openid_trips,
)


def prepare(folder: Path, cleanup: ExitStack) -> Contender:
    home, port = (
        shutil.copytree(ROOT / "bench/peer", PEERS / "oidc-provider", dirs_exist_ok=True),
        free_port(),
    )
    subprocess.run(["npm", "install", "--silent", "--no-audit", "--no-fund"], cwd=home, check=True)
    version = json.loads((home / "node_modules/oidc-provider/package.json").read_text())["version"]
    command = [node(), str(home / "provider.js"), str(port), json.dumps(CLIENTS)]
    process = Process(command, port, folder / "oidc-provider.log", "/jwks", {"NODE_ENV": "production"})
    cleanup.callback(process.stop)
    process.start()
    work = openid_trips(port, "", [log_in(port, login) for login in LOGINS])
    return Contender(f"oidc-provider {version}, in memory", process, work, 20)


def node() -> str:
    """It supports Node.js 22 and later."""
    if int(subprocess.check_output(["node", "--version"], text=True)[1:].split(".")[0]) >= 22:
        return "node"
    if not (PEERS / "node/bin/node").exists():
        create = ["micromamba", "create", "--yes", "--quiet", "--channel", "conda-forge", "nodejs=22"]
        subprocess.run([*create, "--prefix", str(PEERS / "node")], stdout=subprocess.DEVNULL, check=True)
    return str(PEERS / "node/bin/node")


def log_in(port: int, login: str) -> tuple[str, str]:
    browser, address = Browser(port), f"/auth?{first_request(CLIENTS[0])}&login_hint={login}"
    while not address.startswith(CLIENTS[0]["callback"]):
        address = browser.redirect(address, 303)
    return browser.cookie("_session"), login
