"""Keycloak from Maven: an optimised build, in production mode, on its own PostgreSQL."""

import base64
import hashlib
import json
import subprocess
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack
from pathlib import Path

from harness import Browser

from servers import postgres
from servers.contender import (
    CLIENTS,
    LOGINS,
    PASSWORD,
    PEERS,
    Contender,
    Process,
    first_request,
    free_port,
    openid_trips,
)

VERSION = "26.7.3"
HOME = PEERS / f"keycloak-{VERSION}"
REALM = "/realms/bench"


def prepare(folder: Path, cleanup: ExitStack) -> Contender:
    install()
    (database, pid), port = postgres.start(folder / "keycloak-postgres", cleanup), free_port()
    command = [str(HOME / "bin/kc.sh"), "start", "--optimized", "--import-realm"]
    command += [f"--db-url=jdbc:postgresql://127.0.0.1:{database}/postgres", "--db-username=postgres"]
    # As behind a proxy that ends TLS. One node needs no cluster cache.
    command += ["--http-enabled=true", "--http-host=127.0.0.1", f"--http-port={port}", "--cache=local"]
    command += [f"--hostname=http://127.0.0.1:{port}"]
    # Its sizing guide gives a node 1,250 MB, of which 300 are not heap. The script's own default is 512 MB.
    heap = {"JAVA_OPTS_KC_HEAP": "-Xms950m -Xmx950m"}
    process = Process(
        command, port, folder / "keycloak.log", f"{REALM}/.well-known/openid-configuration", heap, pid
    )
    cleanup.callback(process.stop)
    process.start()
    with ThreadPoolExecutor(4) as pool:
        sessions = list(pool.map(lambda login: log_in(port, login), LOGINS))
    return Contender(f"Keycloak {VERSION}, PostgreSQL", process, openid_trips(port, REALM, sessions), 300)


def install() -> None:
    if not (HOME / "built").exists():
        artifact = f"-Dartifact=org.keycloak:keycloak-quarkus-dist:{VERSION}:tar.gz"
        for command in (
            ["mvn", "--batch-mode", "--quiet", "dependency:copy", artifact, "-DoutputDirectory=."],
            ["tar", "xf", f"keycloak-quarkus-dist-{VERSION}.tar.gz"],
            [str(HOME / "bin/kc.sh"), "build", "--db=postgres"],
        ):
            subprocess.run(command, cwd=PEERS, stdout=subprocess.DEVNULL, check=True)
        (HOME / "built").touch()
    (HOME / "data/import").mkdir(parents=True, exist_ok=True)
    (HOME / "data/import/bench-realm.json").write_text(json.dumps(realm()))


def realm() -> dict[str, object]:
    # The first login is not measured, so its hash is a cheap one.
    salt = b"made-up salt 016"
    hashed = {"value": hashlib.pbkdf2_hmac("sha256", PASSWORD.encode(), salt, 1, 32), "salt": salt}
    credential = {
        "type": "password",
        "secretData": json.dumps({name: base64.b64encode(value).decode() for name, value in hashed.items()}),
        "credentialData": json.dumps({"hashIterations": 1, "algorithm": "pbkdf2-sha256"}),
    }
    person = {"enabled": True, "firstName": "Made", "lastName": "Up", "credentials": [credential]}
    return {
        "realm": "bench",
        "enabled": True,
        "passwordPolicy": "hashAlgorithm(pbkdf2-sha256) and hashIterations(1)",
        "ssoSessionIdleTimeout": 28_800,
        "users": [person | {"username": login, "email": f"{login}@a.example"} for login in LOGINS],
        "clients": [
            {"clientId": each["id"], "secret": each["secret"], "redirectUris": [each["callback"]]}
            for each in CLIENTS
        ],
    }


def log_in(port: int, login: str) -> tuple[str, str]:
    browser = Browser(port)
    page = browser.page(f"{REALM}/protocol/openid-connect/auth?{first_request(CLIENTS[0])}")
    browser.press(page, "Sign In", {"username": login, "password": PASSWORD}, 302)
    return browser.cookie(), login
