from datetime import timedelta

import pytest

from yakkan.adapters.store import database
from yakkan.adapters.web.app import create_app
from yakkan.adapters.web.month.place import JOBS
from yakkan.application import Ledger, Refusal
from yakkan.application.access import passwords, users
from yakkan.application.access.logins import Logins, log_in, log_out
from yakkan.application.access.tokens import issue_token, list_tokens, revoke_token, user_of_token
from yakkan.application.unit_of_work.records import RECORDS

from support.web import CHEAP_HASHER, PASSWORD, Visitor, open_office

DESK = "192.0.2.1"  # Only ever text in a table.


@pytest.fixture(autouse=True)
def sato(ledger, monkeypatch):
    monkeypatch.setattr(passwords, "HASHER", CHEAP_HASHER)
    return users.add_user(ledger, "sato", "clerk", ["ota"], PASSWORD)


def user_of_login(ledger, secret):
    """As a server that has just started would answer."""
    logins = Logins()
    user = logins.user_of(ledger, secret)
    logins.store_uses(ledger)
    return user


def code(action, *arguments, **options):
    try:
        action(*arguments, **options)
    except Refusal as refusal:
        return refusal.code
    return "ok"


def test_no_secret_is_stored_as_it_was_given(ledger):
    secrets = [PASSWORD, log_in(ledger, "sato", PASSWORD, DESK), issue_token(ledger, "sato")[1]]
    code(log_in, ledger, PASSWORD, "typed in the wrong box", DESK)
    with ledger.runtime.store.read() as tx:
        stored = str([tx.connection.execute(t.select()).all() for t in RECORDS.sorted_tables])
    assert "$argon2id$" in stored and not [secret for secret in secrets if secret in stored]


def test_a_user_needs_a_free_name_a_role_known_companies_and_a_long_password(ledger):
    assert [
        code(users.add_user, ledger, *given)
        for given in [
            ("sato", "clerk", None, PASSWORD),
            ("a:b", "clerk", None, PASSWORD),
            ("ito", "owner", None, PASSWORD),
            ("ito", "clerk", [], PASSWORD),
            ("ito", "clerk", None, "eleven long"),
            ("ito", "clerk", ["tokyo"], PASSWORD),
        ]
    ] == ["invalid_state", *["invalid_input"] * 4, "not_found"]
    assert [user.name for user in users.list_users(ledger)] == ["sato"]


def test_only_an_administrator_of_every_company_manages_users(ledger):
    for limited in (ledger.acting_as("x", "supervisor"), ledger.acting_as("x", "admin", ["ota"])):
        assert code(users.change_user, limited, "sato", role="admin") == "forbidden"
        assert code(issue_token, limited, "sato") == "forbidden"


def test_a_login_ends_after_an_idle_hour_or_after_twelve(ledger, clock, sato):
    idle, busy = (log_in(ledger, "ＳＡＴＯ", PASSWORD, DESK) for _ in range(2))
    seen = []
    for _ in range(15):
        clock.now += timedelta(minutes=50)
        seen.append(user_of_login(ledger, busy))
        if len(seen) == 2:
            assert user_of_login(ledger, idle) is None
    assert seen == [sato] * 14 + [None]


def test_a_login_in_use_stays_alive_while_another_writer_holds_the_ledger(
    ledger, clock, sato, monkeypatch
):
    logins, secret = Logins(), log_in(ledger, "sato", PASSWORD, DESK)
    monkeypatch.setattr(database, "LOCK_SECONDS", 0.01)
    with ledger.runtime.store.write():
        for _ in range(2):
            clock.now += timedelta(minutes=50)
            assert logins.user_of(ledger, secret) == sato
            logins.store_uses(ledger)
    assert user_of_login(ledger, secret) is None
    logins.store_uses(ledger)
    assert user_of_login(ledger, secret) == sato


def test_logging_out_a_new_password_and_disabling_each_end_a_login(ledger):
    for end in (
        lambda secret: log_out(ledger, secret),
        lambda secret: users.set_password(ledger, "sato", PASSWORD),
        lambda secret: [users.change_user(ledger, "sato", disabled=d) for d in (True, False)],
    ):
        secret = log_in(ledger, "sato", PASSWORD, DESK)
        end(secret)
        assert user_of_login(ledger, secret) is None


def test_a_disabled_user_has_no_way_in(ledger):
    _, secret = issue_token(ledger, "sato")
    users.change_user(ledger, "sato", disabled=True)
    assert user_of_token(ledger, secret) is None
    assert code(log_in, ledger, "sato", PASSWORD, DESK) == "unauthenticated"


def test_five_wrong_guesses_stop_that_address_for_a_quarter_of_an_hour(ledger, clock):
    assert {code(log_in, ledger, "sato", "wrong\x00", DESK) for _ in range(5)} == {
        "unauthenticated"
    }
    assert code(log_in, ledger, "sato", PASSWORD, DESK) == "throttled"
    assert code(log_in, ledger, "sato", PASSWORD, "another desk") == "ok"
    clock.now += timedelta(minutes=15)
    assert code(log_in, ledger, "sato", PASSWORD, DESK) == "ok"


def test_guesses_spread_over_addresses_or_names_are_stopped_too(ledger):
    for n in range(25):
        code(log_in, ledger, "sato", "wrong", f"desk {n}")
    assert code(log_in, ledger, "sato", PASSWORD, DESK) == "throttled"
    users.set_password(ledger, "sato", PASSWORD)
    assert code(log_in, ledger, "sato", PASSWORD, DESK) == "ok"
    for n in range(50):
        code(log_in, ledger, f"name\x00{n}", "wrong", DESK)
    assert code(log_in, ledger, "sato", PASSWORD, DESK) == "throttled"


def test_a_token_works_until_it_is_revoked_or_expires(ledger, clock, sato):
    (first, revoked), (_, brief), (_, lasting) = (
        issue_token(ledger, "sato", days=days) for days in (None, 1, None)
    )
    assert [user_of_token(ledger, one) for one in (revoked, brief, brief[:-1])] == [
        sato,
        sato,
        None,
    ]
    revoke_token(ledger, first.id)
    clock.now += timedelta(days=1)
    assert [user_of_token(ledger, one) for one in (revoked, brief, lasting)] == [None, None, sato]
    assert [bool(token.revoked_at) for token in list_tokens(ledger)] == [True, False, False]


def test_a_copy_of_the_ledger_keeps_its_users_and_tokens(ledger, tmp_path, sato):
    _, secret = issue_token(ledger, "sato")
    ledger.copy_to(tmp_path / "copy.db")
    with Ledger.open(tmp_path / "copy.db") as copy:
        assert user_of_token(copy, secret) == sato
        assert user_of_login(copy, log_in(copy, "sato", PASSWORD, DESK)) == sato


def test_the_console_and_the_api_work_on_either_database(ledger, desk):
    open_office(ledger)
    sato, owed = Visitor(create_app(ledger), "sato"), desk.balance()
    assert "架空 花子" in sato.take("record_payment", {"customer": "C"}, amount="500").text
    assert desk.balance() == owed - 500
    sato.client.headers["authorization"] = f"Bearer {issue_token(ledger, 'sato')[1]}"
    lists = [f"/api/{name}" for name in ("customers", "contracts", "invoices", "history", "events")]
    month = [f"/billing/{page}?company=ota&month=2025-06&day=10" for page in (*JOBS, "round")]
    for url in ("/search?q=%00架空", "/billing", "/audit", *lists, *month):
        assert sato.get(url).status == 200, url
    for url in ("/?company=%00", "/audit?customer=a%00b", "/customer?id=%00", "/api/invoices/%00"):
        assert sato.get(url).status in (404, 422), url
