"""Logs in to business systems, and plays their back ends too."""

import random
import time
from urllib.parse import urlencode

from client.cast import Cast, log_in
from client.ledger import Credential, Ledger, Visit
from client.web import Browser, Site, Unanswered

DIALECT, OPENID = "/am/oauth2", "/oauth2"
EXPIRED_CODE, SPENT_CODE = 3003, 3004
CODE_LIFE = 60


class Citizen:
    def __init__(self, site: Site, cast: Cast, ledger: Ledger, dice: random.Random) -> None:
        self.browser, self.cast, self.ledger, self.dice = Browser(site), cast, ledger, dice
        began = time.monotonic()
        log_in(self.browser, "/login", dice.choice(cast.citizens))
        self.visit = Visit(self.browser.address, dict(self.browser.cookies), began)
        ledger.visits.append(self.visit)
        self.note("sessions", "citizen_login")

    def note(self, kind: str, event: str) -> None:
        self.visit.events[event] += 1
        self.ledger.note(kind)

    def wander(self) -> None:
        self.enter(DIALECT)
        for use in self.dice.choices(["keep", "refresh", "revoke access", "revoke all"], k=3):
            match use, self.enter(OPENID):
                case "refresh", [_, refresh]:
                    self.refresh(refresh)
                case "revoke access", [access, _]:
                    self.revoke(access)
                case "revoke all", [access, refresh]:
                    self.revoke(refresh)
                    access.is_live = False
        if self.dice.random() < 0.35:
            self.log_out()
        self.visit.ended = time.monotonic()

    def enter(self, prefix: str) -> list[Credential]:
        """Gives the access token and any refresh token, or nothing if their reply was lost."""
        system, asked = self.dice.choice(self.cast.systems), time.monotonic()
        code = self.browser.get(system.link(prefix)).must_be(302).find(r"[?&]code=([^&\s]+)")
        self.note("codes", "issue_code")
        if prefix == DIALECT:
            # In the query, as deployed systems send it.
            reply = self.browser.post(f"{prefix}/access_token?{urlencode(system.exchange(code))}", {})
        else:
            reply = self.browser.post(f"{prefix}/token", system.exchange(code))
        if reply.errcode() == EXPIRED_CODE and time.monotonic() - asked > CODE_LIFE:
            return []
        self.visit.credentials.append(spent := Credential("code", code, system, is_live=False))
        if reply.errcode() == SPENT_CODE and reply.is_repeat:
            self.ledger.unacknowledged.append("issue_token")
            return []
        tokens = self.keep(reply.json(), spent)
        self.note("codes spent", "issue_token")
        return tokens

    def keep(self, issued: dict[str, str], source: Credential) -> list[Credential]:
        tokens = [Credential("access token", issued["access_token"], source.system, is_live=True)]
        if "refresh_token" in issued:
            tokens.append(Credential("refresh token", issued["refresh_token"], source.system, is_live=True))
        self.visit.credentials += tokens
        return tokens

    def refresh(self, token: Credential) -> None:
        form = token.system.credentials | {"grant_type": "refresh_token", "refresh_token": token.value}
        try:
            issued = self.browser.once("POST", f"{OPENID}/token", urlencode(form).encode()).json()
        except Unanswered:
            # A late retry would count as theft and end the session, so this token stays in doubt.
            self.visit.credentials.remove(token)
            return
        token.is_live = False
        self.keep(issued, token)
        self.note("refreshes", "issue_token")

    def revoke(self, token: Credential) -> None:
        self.browser.post(f"{OPENID}/revoke", token.system.credentials | {"token": token.value}).must_be(200)
        token.is_live = False
        self.note("tokens revoked", "revoke_grant")

    def log_out(self) -> None:
        self.browser.get(f"{DIALECT}/logout").must_be(200)
        self.visit.is_live = False
        for credential in self.visit.credentials:
            credential.is_live = False
        self.note("logouts", "citizen_logout")
