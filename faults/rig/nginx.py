"""Runs deploy/nginx.conf itself, with other ports and paths."""

import shutil
import socket
import ssl
import subprocess
from pathlib import Path

from rig.trial import PATIENCE, Broken, Trial, output_of, wait_for

EXAMPLE = Path(__file__).resolve().parents[2] / "deploy/nginx.conf"


class Nginx:
    def __init__(self, trial: Trial) -> None:
        self.trial, self.port, self.folder = trial, trial.port(), trial.folder / "nginx"
        self.folder.mkdir()
        self.folder.chmod(0o755)
        certificate, key = self.folder / "fullchain.pem", self.folder / "privkey.pem"
        request = (
            "openssl req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -days 1 -subj /CN=test"
        )
        output_of(
            [*request.split(), "-addext", "subjectAltName=IP:127.0.0.1", "-keyout", key, "-out", certificate]
        )
        self.tls = ssl.create_default_context(cafile=certificate)

    def start(self, first: int, second: int) -> None:
        site = EXAMPLE.read_text()
        for theirs, ours in {
            "192.0.2.11:8080": f"127.0.0.1:{first}",
            "192.0.2.12:8080": f"127.0.0.1:{second}",
            "listen 443": f"listen 127.0.0.1:{self.port}",
            "listen 80": f"listen 127.0.0.1:{self.trial.port()}",
            "/etc/ssl/yuejizuo": str(self.folder),
            "/var/log/nginx": str(self.folder),
        }.items():
            if theirs not in site:
                raise Broken(f"{EXAMPLE.name} no longer has {theirs}")
            site = site.replace(theirs, ours)
        kinds = ("client_body", "proxy", "fastcgi", "uwsgi", "scgi")
        spools = "".join(f"{kind}_temp_path {kind};\n" for kind in kinds)
        main = f"daemon off;\npid nginx.pid;\nevents {{}}\nhttp {{\naccess_log main.log;\n{spools}{site}}}\n"
        (self.folder / "nginx.conf").write_text(main)
        command = [shutil.which("nginx") or "/usr/sbin/nginx", "-p", str(self.folder), "-c", "nginx.conf"]
        process = subprocess.Popen([*command, "-e", str(self.folder / "main.log")])
        self.trial.cleanup.callback(process.wait, PATIENCE)
        self.trial.cleanup.callback(process.terminate)
        wait_for("nginx to listen", self.is_listening)

    def is_listening(self) -> bool:
        with socket.socket() as probe:
            return probe.connect_ex(("127.0.0.1", self.port)) == 0

    def logs(self) -> str:
        return "".join(log.read_text(errors="replace") for log in self.folder.glob("*.log"))

    def passed_to(self, port: int) -> int:
        """How many requests that node has answered at the first try."""
        return self.logs().count(f'"upstream":"127.0.0.1:{port}","upstream_status":"200"')
