"""Takes a system from its draft to the archive, through the API.

A write names the version that the acknowledged steps imply. So a retry cannot act twice, and a step that
was lost is not quietly made good.
"""

import hashlib
import json
import random
from collections.abc import Callable, Mapping
from functools import partial
from typing import Any
from urllib.parse import urlencode

from rig.trial import Broken

from client.cast import Cast
from client.ledger import NAME_PREFIX, Case, Ledger
from client.web import Browser, Site

APPLICATION = {
    "yearly_logins": "120",
    "contact_phone": "19200000001",
    "terminal_pc": "on",
    "test_home": "https://test.rp.example/",
    "production_home": "https://rp.example/",
    "test_callback_1": "https://test.rp.example/cb",
    "production_callback_1": "https://rp.example/cb",
    "developer": "示例软件有限公司",
    "developer_contact": "测开发",
    "developer_phone": "19200000009",
    "item_name": "on",
    "data_purpose": "核对申请人身份。",
    "accepts_responsibility": "on",
    "no_classified_data": "on",
    "security_kind": "level_three",
    "security_until": "2099-12-31",
}
REPORT = {
    f"{item}_result": "normal"
    for item in ("entry", "user_data", "single_sign_on", "https", "binding", "profile", "logout")
}
FIELDS = {*APPLICATION, *REPORT, "description", "special_cases"}
# Who takes each action, and the stage that it leads to.
ACTIONS = {
    "submit": ("accessor", "in_review"),
    "approve": ("administrator", "awaiting_test"),
    "issue_test": ("operator", "testing"),
    "request_production": ("accessor", "awaiting_production"),
    "issue_production": ("operator", "going_live"),
    "submit_report": ("accessor", "awaiting_confirmation"),
    "archive": ("operator", "archived"),
}


class Clerk:
    def __init__(self, site: Site, cast: Cast, ledger: Ledger, dice: random.Random) -> None:
        self.staff = {role: Browser(site, token=token) for role, token in cast.tokens.items()}
        self.accessor, self.ledger, self.dice = self.staff["accessor"], ledger, dice
        self.check_code = ""
        self.case = Case("", "")
        # Content for these slots, in place of a made-up PDF.
        self.files: Mapping[str, bytes] = {}

    def steps(self) -> dict[str, Callable[[], None]]:
        act = {action: partial(self.act, action) for action in ACTIONS}
        mark = f"虚构的说明 {self.dice.getrandbits(64):x}"
        return {
            "create": self.create,
            "fill in": partial(self.edit, "application", APPLICATION | {"description": mark}),
            "attach": partial(self.upload, "security_report"),
            "seal": partial(self.upload, "sealed_application"),
            "submit": act["submit"],
            "approve": act["approve"],
            "issue test": act["issue_test"],
            "collect test": partial(self.collect, "test", 1),
            "rotate": partial(self.collect, "test", 2),
            "revoke": self.revoke,
            "request production": act["request_production"],
            "issue production": act["issue_production"],
            "collect production": partial(self.collect, "production", 1),
            "report": partial(self.edit, "report", REPORT | {"special_cases": mark}),
            "illustrate": partial(self.upload, "entry_screenshot"),
            "seal report": partial(self.upload, "sealed_report"),
            "submit report": act["submit_report"],
            "archive": act["archive"],
        }

    def walk(self, first: str = "create", last: str = "archive") -> Case:
        steps = self.steps()
        names = list(steps)
        for name in names[names.index(first) : names.index(last) + 1]:
            steps[name]()
        return self.case

    def at(self, rest: str = "") -> str:
        return f"/api/v1/systems/{self.case.id}{rest}"

    def create(self) -> None:
        """A try that got no answer may leave a second draft, which only the checks of the store see."""
        name = f"{NAME_PREFIX}{self.dice.getrandbits(48):012x}"
        made = self.accessor.call("POST", "/api/v1/systems", {"system_name": name}).json()
        self.case = Case(made["id"], name)
        self.case.advance(number=made["number"], stage="draft", version=1, timeline=("create_draft",))
        self.ledger.cases.append(self.case)
        self.ledger.note("drafts")

    def edit(self, annex: str, answers: dict[str, str]) -> None:
        path = self.at(f"/forms/{annex}")
        version = self.accessor.get(path).json()["version"]
        self.accessor.call("PATCH", path, {"version": version, "answers": answers}).must_be(200)
        self.case.advance(answers=self.case.state.answers | answers)
        self.ledger.note("edits")

    def upload(self, slot: str) -> None:
        # A file is stored in pieces of 256 kB, and in one transaction for each 2 MB.
        [size] = self.dice.choices([2_000, 300_000, 2_500_000], [40, 9, 1])
        content = self.files.get(slot) or b"%PDF-1.7\n" + self.dice.randbytes(size)
        query = urlencode({"name": "示例", "check_code": self.check_code})
        path = self.at(f"/attachments/{slot}?{query}")
        draft = self.accessor.insist("PUT", path, content, "application/octet-stream").json()
        self.check_code = draft["check_code"]
        self.case.advance(files=self.case.state.files | {slot: hashlib.sha256(content).hexdigest()})
        self.ledger.note("uploads")

    def act(self, action: str) -> None:
        (role, stage), before = ACTIONS[action], self.case.state
        decision = {"version": before.version, "reason": "虚构的原因"}
        reply = self.staff[role].call("POST", self.at(f"/actions/{action}"), decision)
        if reply.status == 409 and reply.is_repeat:
            reply = self.accessor.get(self.at())
            self.ledger.unacknowledged.append(action)
        else:
            self.ledger.note("archives" if action == "archive" else "transitions")
        system = reply.json()
        if (system["stage"], system["version"]) != (stage, before.version + 1):
            raise Broken(f"{action} on version {before.version} led to {json.dumps(system)}")
        clients = before.clients
        if action.startswith("issue_"):
            environment = action.removeprefix("issue_")
            clients = clients | {environment: self.client(environment)["client_id"]}
        self.case.advance(
            stage=stage,
            version=before.version + 1,
            timeline=(*before.timeline, action),
            clients=clients,
            archive_number=system["archive_number"],
            archive=frozenset(before.files if action == "archive" else ()),
        )

    def collect(self, environment: str, version: int) -> None:
        path, before = self.at(f"/clients/{environment}/secrets"), self.case.state
        reply = self.accessor.call("POST", path, {"version": version, "overlap": "day"})
        event, working = "collect_secret" if version == 1 else "replace_secret", before.secrets
        if reply.status == 409 and reply.is_repeat:
            self.ledger.unacknowledged.append(event)
        else:
            name = f"{environment} {version}"
            self.case.secrets[name], working = reply.json()["client_secret"], working | {name}
            self.ledger.note("secrets collected")
        self.case.advance(timeline=(*before.timeline, event), secrets=working)

    def revoke(self) -> None:
        [first] = [each["id"] for each in self.client("test")["secrets"] if each["state"] == "retiring"]
        self.accessor.insist("DELETE", self.at(f"/clients/test/secrets/{first}")).must_be(200)
        before = self.case.state
        self.case.advance(timeline=(*before.timeline, "revoke_secret"), secrets=before.secrets - {"test 1"})
        self.ledger.note("secrets revoked")

    def client(self, environment: str) -> dict[str, Any]:
        clients = self.accessor.get(self.at("/clients")).json()
        return {each["environment"]: dict(each) for each in clients}[environment]
