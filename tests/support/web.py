"""A made-up office, and a visitor who fills in its real forms."""

import re
from html.parser import HTMLParser

from argon2 import PasswordHasher
from fastapi.testclient import TestClient

from yakkan.application.access import users

from . import Desk

PASSWORD = "a made-up password"
CHEAP_HASHER = PasswordHasher(time_cost=1, memory_cost=8, parallelism=1)
ROLES = ("auditor", "clerk", "supervisor", "admin")
ACCOUNT = {
    "bank_code": "9999",
    "branch_code": "001",
    "account_type": "ordinary",
    "account_number": "1234567",
    "holder": "カクウ",
}


def staff(ledger):
    """A user named after each role, for every company; and `rival`, an admin of Tsuyama alone."""
    for role in ROLES:
        users.add_user(ledger, role, role, None, PASSWORD)
    users.add_user(ledger, "rival", "admin", ["tsuyama"], PASSWORD)


def open_office(ledger):
    """C is on Ota's plan at P under contract K, with two unpaid bills. D is on none at Q."""
    desk = Desk(ledger)
    desk.do("register_customer", customer="C", name="架空 花子", kana="カクウ ハナコ")
    desk.new_supply("ota/hot-plan", "2025-04-11")
    desk.read("2025-05-10", 130)
    desk.read("2025-06-10", 160)
    desk.bill("2025-06-30")
    desk.do("register_customer", customer="D", name="見本 次郎")
    desk.new_supply("innoshima/general", "2025-04-11", point="Q", customer="D")
    staff(ledger)


def refund_by_file(desk):
    """F has left Ota with 700 yen of credit, which ota-R00001 pays back."""
    desk.new_supply("ota/general", "2026-04-11", point="F", customer="F")
    desk.pay("2026-04-20", 700, customer="F")
    desk.do("set_remitter", company="ota", code="1234567890", **ACCOUNT)
    desk.do("order_refund", customer="F", **ACCOUNT)
    desk.do("make_refund_file", company="ota", pay_on="2026-07-02")


class Page(HTMLParser):
    """An answer's visible text, and its forms as a browser would send them."""

    def __init__(self, response):
        super().__init__()
        self.response, self.status, self.url = response, response.status_code, response.url
        self.forms, self.tags, self._texts, self._select = [], [], [], None
        self._textarea = None
        self.feed(response.text)
        self.text = " ".join(" ".join(self._texts).split())

    def handle_starttag(self, tag, attrs):
        given = dict(attrs)
        self.tags.append((tag, given))
        if tag == "form":
            self.forms.append((given.get("action"), {}))
        elif given.get("type") in ("checkbox", "radio") and "checked" not in given:
            pass
        elif tag in ("input", "textarea") and given.get("type") != "file":
            self.forms[-1][1][given["name"]] = given.get("value", "")
            self._textarea = given["name"] if tag == "textarea" else None
        elif tag == "select":
            self._select = given["name"]
        elif tag == "option" and ("selected" in given or self._select not in self.forms[-1][1]):
            self.forms[-1][1][self._select] = given["value"]

    def handle_data(self, data):
        self._texts.append(data)
        if self._textarea:
            self.forms[-1][1][self._textarea] += data

    def handle_endtag(self, tag):
        self._textarea = None

    def form(self, action=None):
        return next(dict(fields) for to, fields in self.forms if to == action)

    def links(self, start):
        return [a["href"] for tag, a in self.tags if tag == "a" and a["href"].startswith(start)]


class Visitor:
    def __init__(self, app, name=None, **options):
        self.app, self.client = app, TestClient(app, **options)
        if name:
            assert self.log_in(name).url.path in ("/", "/setup")

    def log_in(self, name, password=PASSWORD, at="/login"):
        return self.send(self.get(at), name=name, password=password)

    def get(self, url, **query):
        return Page(self.client.get(url, params=query or None))

    def send(self, page, to=None, /, files=None, **typed):
        """Posts a form of the page, and waits for any task that it starts."""
        fields = page.form(to) | typed
        answer = Page(self.client.post(to or page.url, data=fields, files=files))
        if found := re.fullmatch("/tasks/(.*)", answer.url.path):
            tasks = self.app.state.tasks._tasks
            assert next(task for task in tasks if task.id == found[1]).ended.wait(120)
            return self.get(answer.url)
        return answer

    def preview(self, step, about, **typed):
        return self.send(self.get(f"/steps/{step}", **about), action="preview", **typed)

    def confirm(self, preview, **typed):
        return self.send(preview, action="confirm", **typed)

    def take(self, step, about, **typed):
        done = self.confirm(self.preview(step, about, **typed))
        assert done.url.params.get("done") == step, done.text
        return done
