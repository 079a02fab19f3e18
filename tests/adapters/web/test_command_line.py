"""`yakkan serve`, `user` and `token`, and the two pages that show them."""

import json
import re
import socket
import subprocess
import sys
from contextlib import contextmanager
from unittest import mock

import httpx
import pytest
import uvicorn
from fastapi.testclient import TestClient

from yakkan.adapters.cli import demo, serve
from yakkan.application import Ledger
from yakkan.application.access import passwords
from yakkan.application.access.logins import log_in
from yakkan.application.access.tokens import user_of_token
from yakkan.domain.tariff.events import ClosingDaysPosted
from yakkan.made_up.demo import MARK

from support import new_ledger, yakkan
from support.docs import run_page
from support.web import CHEAP_HASHER, PASSWORD


@pytest.fixture(autouse=True)
def elsewhere(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.delenv("YAKKAN_DB", raising=False)
    monkeypatch.setattr(passwords, "HASHER", CHEAP_HASHER)


@pytest.fixture
def not_serving(monkeypatch):
    """`serve` does everything up to answering requests, and returns."""
    monkeypatch.setattr(uvicorn.Server, "run", lambda server, sockets: None)
    monkeypatch.setattr(serve, "create_app", lambda ledger: None)


@contextmanager
def serving(address):
    start = "from yakkan.adapters.cli.main import main; main()"
    line = [sys.executable, "-c", start, "--db", address, "--json", "serve", "--port", "0"]
    with subprocess.Popen(line, stdout=subprocess.PIPE) as server:
        try:
            url = json.loads(server.stdout.readline())["url"]
            with httpx.Client(base_url=url, trust_env=False, timeout=60) as client:
                yield client
        finally:
            server.terminate()


def test_serve_listens_on_this_machine_and_believes_its_proxy(address):
    with serving(address) as client:
        assert client.base_url.host == "127.0.0.1"
        assert client.get("/healthz").json() == {"ok": True}
        assert client.post("/api/commands", json={"command": "renew"}).status_code == 401
        proxied = client.get("/login", headers={"x-forwarded-proto": "https"})
        assert "Secure" in proxied.headers["set-cookie"]


@pytest.mark.usefixtures("not_serving")
def test_serve_makes_no_user_and_says_how_to_add_one():
    new_ledger("yakkan.db").close()
    assert "yakkan user add" in yakkan("serve", "--port", 0).err
    assert yakkan("--json", "user", "list").lines == []


@pytest.mark.usefixtures("not_serving")
def test_a_port_in_use_is_a_plain_error(address):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        ran = yakkan("--db", address, "serve", "--port", taken.getsockname()[1])
    assert ran.status == 2 and "in use" in ran.err


@pytest.mark.usefixtures("not_serving")
def test_the_demo_is_built_once_and_has_a_new_working_password_each_time(monkeypatch):
    def small_demo(path, today, _):  # The real one takes seconds, and has its own tests.
        with new_ledger(path) as ledger, ledger.runtime.working(MARK) as work:
            work.record(ClosingDaysPosted(on=today, company="ota", closed=()))

    monkeypatch.setattr(demo, "build_demo", build := mock.Mock(side_effect=small_demo))
    [first] = yakkan("--json", "serve", "--demo", "--port", 0).lines
    assert yakkan("--db", "yakkan-demo.db", "user", "disable", "demo").status == 0
    [second] = yakkan("--json", "serve", "--demo", "--port", 0).lines
    assert build.call_count == 1 and first["password"] != second["password"]
    with Ledger.open("yakkan-demo.db") as ledger:
        assert log_in(ledger, second["user"], second["password"], "here")


@pytest.mark.usefixtures("not_serving")
def test_no_demo_login_is_ever_made_on_another_ledger():
    new_ledger("yakkan-demo.db").close()
    assert yakkan("serve", "--demo", "--port", 0).status == 2
    assert yakkan("--db", "yakkan-demo.db", "--json", "user", "list").lines == []


def test_a_piped_password_is_used_and_not_shown(address, ledger):
    line = ["--db", address, "user", "add", "ito", "--role", "clerk", "--all-companies", "--ask"]
    ran = yakkan(*line, stdin=f"{PASSWORD}\r\n".encode())
    assert PASSWORD not in ran.out + ran.err and log_in(ledger, "ito", PASSWORD, "here")


def test_a_user_never_gets_every_company_by_default(address):
    ran = yakkan("--db", address, "user", "add", "ito", "--role", "clerk")
    assert ran.status == 2 and "--all-companies" in ran.err


def test_a_token_is_issued_and_revoked(address, ledger):
    [issued] = yakkan("--db", address, "--json", "token", "issue", "clerk").lines
    assert user_of_token(ledger, issued["token"]).name == "clerk"
    assert yakkan("--db", address, "token", "revoke", issued["id"]).status == 0
    assert user_of_token(ledger, issued["token"]) is None
    assert yakkan("--db", address, "token", "revoke", "none").status == 1


def test_the_page_on_setting_up_runs_as_shown():
    assert run_page("docs/setup.md")


def test_the_apis_page_runs_as_shown(routes):
    shown = []

    def remembering(arguments):
        ran = yakkan(*arguments)
        shown.extend(re.findall(r"yakkan_\S+", ran.out))
        print(ran.out + ran.err)
        return ran.status

    def curl(arguments):
        url, *rest = (word.replace("$TOKEN", shown[0]) for word in arguments)
        options = list(zip(rest[::2], rest[1::2], strict=True))
        headers = dict(value.split(": ") for option, value in options if option == "-H")
        body = dict(options).get("--json")
        with Ledger.open("yakkan.db") as routes.state.ledger:
            method = "POST" if body else "GET"
            print(TestClient(routes).request(method, url, headers=headers, content=body).text)

    assert run_page("docs/api.md", yakkan=remembering, curl=curl)
