"""The demo's people and business systems, made ready for use."""

import json
from dataclasses import dataclass
from datetime import date, timedelta
from pathlib import Path
from typing import Any
from urllib.parse import urlencode

from client.web import Browser, Reply, Site


@dataclass(frozen=True)
class BusinessSystem:
    id: str
    secret: str
    callback: str

    @property
    def credentials(self) -> dict[str, str]:
        return {"client_id": self.id, "client_secret": self.secret}

    def link(self, prefix: str, **more: str) -> str:
        scope = "openid profile" if prefix == "/oauth2" else "all"
        asked = {"client_id": self.id, "redirect_uri": self.callback, "response_type": "code", "scope": scope}
        return f"{prefix}/authorize?{urlencode(asked | more)}"

    def exchange(self, code: str) -> dict[str, str]:
        grant = {"grant_type": "authorization_code", "code": code, "redirect_uri": self.callback}
        return self.credentials | grant


class Cast:
    def __init__(self, site: Site, data: Path) -> None:
        demo = json.loads((data / "demo.json").read_text())
        production = demo["environments"]["production"]
        self.citizens = [each for each in production["accounts"] if each["kind"] == "person"][2:]
        self.systems = [
            BusinessSystem(each["client_id"], each["client_secret"], each["redirect_uris"][0])
            for each in production["clients"]
        ]
        self.staff_cookies: dict[str, dict[str, str]] = {}
        self.tokens: dict[str, str] = {}
        for role in ("accessor", "administrator", "operator"):
            browser = Browser(site)
            log_in(browser, "/portal/login", next(each for each in demo["staff"] if each["role"] == role))
            self.staff_cookies[role], self.tokens[role] = browser.cookies, make_token(browser)
        for citizen in self.citizens:
            self.consent(Browser(site), citizen)

    def consent(self, browser: Browser, citizen: dict[str, Any]) -> None:
        log_in(browser, "/login", citizen)
        for system in self.systems:
            page = browser.get(system.link("/am/oauth2", prompt="consent"))
            agreed = page.hidden_fields() | {"answer": "agree"}
            browser.post(page.find(r'action="(/consent[^"]+)"'), agreed).must_be(303)


def log_in(browser: Browser, path: str, account: dict[str, Any]) -> Reply:
    typed = {"username": account["login"], "password": account["password"]}
    return browser.post(path, browser.get(path).hidden_fields() | typed).must_be(303)


def make_token(browser: Browser) -> str:
    typed = {"name": "故障演练", "last_day": str(date.today() + timedelta(days=7))}
    scopes = {f"scope_{scope}": "on" for scope in ("read", "write", "secrets")}
    made = browser.post("/portal/tokens", browser.get("/portal/tokens").hidden_fields() | typed | scopes)
    return made.find(r'id="token"[^>]*>(?:<!>)?([^<]+)')
