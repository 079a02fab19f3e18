import pytest

from yakkan.application.commands import COMMANDS

PAYMENT = {"command": "record_payment", "customer": "C", "on": "2025-07-01", "amount": 1000}


def post(client, command, key=None):
    return client.post(
        "/api/commands", json=command, headers={"Idempotency-Key": key} if key else {}
    )


def pages(client, url, **query):
    while True:
        page = client.get(url, params=query).json()
        yield page["items"]
        if page["next"] is None:
            return
        query["cursor"] = page["next"]


def test_the_actor_is_the_tokens_user_whatever_the_command_says(api, ledger):
    [event] = post(api("clerk"), PAYMENT | {"actor": "admin"}).json()["events"]
    latest = list(ledger.history(customer="C"))[-1]
    assert (latest.event, latest.actor) == (event, "clerk")


@pytest.mark.parametrize("key", ["k", "k" * 100])
def test_a_repeated_key_gives_the_first_result_and_records_nothing(api, desk, key):
    client, owed = api("clerk"), desk.balance()
    first = post(client, PAYMENT, key).json()
    assert post(client, PAYMENT, key).json() == post(client, PAYMENT | {"id": key}).json() == first
    assert desk.balance() == owed - 1000


def test_a_key_used_for_other_content_is_refused(api):
    client = api("clerk")
    post(client, PAYMENT, "k")
    answer = post(client, PAYMENT | {"amount": 2000}, "k")
    assert (answer.status_code, answer.json()["code"]) == (422, "id_reused")
    assert post(client, PAYMENT | {"id": "other"}, "k").json()["code"] == "invalid_input"


def test_one_users_keys_are_apart_from_anothers(api, desk):
    owed = desk.balance()
    assert [post(api(user), PAYMENT, "k").status_code for user in ("clerk", "admin")] == [200, 200]
    assert desk.balance() == owed - 2000


def test_a_refusal_is_a_problem_with_its_code_clause_and_both_languages(api, desk):
    desk.apply("innoshima/gch", "2025-05-01", "L", point="Q", customer="D")
    answer = post(api("clerk"), {"command": "approve", "contract": "L", "on": "2025-05-02"})
    problem = answer.json()
    assert answer.headers["content-type"] == "application/problem+json"
    assert answer.status_code == problem["status"] == 409
    assert (problem["ok"], problem["code"], problem["clause"]) == (
        False,
        "inspection_required",
        "8(1)",
    )
    assert problem["detail"].isascii() and "設置確認" in problem["message_ja"]


def test_an_override_needs_a_supervisor_and_an_auditor_may_only_ask(api):
    approve = {"command": "approve", "contract": "K", "on": "2025-05-02", "override": "why"}
    assert post(api("clerk"), approve).status_code == 403
    shown = post(api("auditor"), {"command": "show_contract", "contract": "K"})
    assert shown.json()["contract"]["status"] == "active"


def test_a_json_number_is_read_exactly(api, ledger):
    body = '{"command":"record_reading","supply_point":"P","on":"2025-07-10","reading":190.10}'
    api("clerk").post("/api/commands", content=body)
    assert list(ledger.history(supply_point="P"))[-1].data["reading"] == "190.10"


@pytest.mark.parametrize(
    ("url", "query", "field", "expected"),
    [
        ("/api/customers", {}, "customer", ["C", "D"]),
        ("/api/contracts", {}, "contract", ["K", "L"]),
        ("/api/contracts", {"customer": "D"}, "contract", ["L"]),
        ("/api/invoices", {}, "number", ["ota-0000001", "ota-0000002"]),
        ("/api/invoices", {"customer": "C"}, "number", ["ota-0000001", "ota-0000002"]),
        ("/api/invoices", {"month": "2025-06"}, "number", ["ota-0000002"]),
        ("/api/history", {"kind": "meter"}, "on", ["2025-06-10", "2025-05-10"]),
        ("/api/history", {"kind": "meter", "customer": "C"}, "on", ["2025-06-10", "2025-05-10"]),
    ],
)
def test_pages_give_each_item_once_in_order(api, desk, url, query, field, expected):
    desk.apply("innoshima/gch", "2025-05-01", "L", point="Q", customer="D")
    found = list(pages(api("auditor"), url, limit=1, **query))
    assert [[item[field] for item in page] for page in found] == [[one] for one in expected]


def test_the_feed_gives_every_event_once_and_then_only_new_ones(api, desk, head):
    client, feed, seen = api("auditor"), {"cursor": 0, "more": True}, []
    while feed["more"]:
        feed = client.get("/api/events", params={"cursor": feed["cursor"], "limit": 25}).json()
        seen += [item["event"] for item in feed["items"]]
    assert seen == list(range(1, head() + 1))
    desk.pay("2025-07-01", 500)
    [new] = client.get("/api/events", params={"cursor": feed["cursor"]}).json()["items"]
    assert (new["kind"], new["data"]["amount"]) == ("account.payment_recorded", 500)


def test_a_customer_and_a_contract_can_be_asked_for_as_of_a_day(api):
    client = api("auditor")
    assert client.get("/api/customers/C?as_of=2025-05-01").json()["account"]["balance"] == 0
    assert client.get("/api/contracts/K?as_of=2025-05-01").json()["term_ends_on"] == "2026-03-31"
    assert client.get("/api/contracts/K?known_at=2026-06-30").status_code == 404


def test_an_id_may_hold_a_slash(api, desk):
    desk.do("register_customer", customer="2025/001", name="架空 一")
    assert api("auditor").get("/api/customers/2025%2F001").json()["name"] == "架空 一"


@pytest.mark.parametrize("query", ["limit=0", "cursor=-1", f"cursor={10**30}", "month=May"])
def test_a_bad_parameter_is_named(api, query):
    problem = api("auditor").get(f"/api/invoices?{query}").json()
    assert (problem["code"], problem["detail"].split(":")[0]) == (
        "invalid_input",
        query.split("=")[0],
    )


def test_the_description_lists_every_command(api):
    described = api("auditor").get("/openapi.json").json()["paths"]["/api/commands"]["post"]
    schema = described["requestBody"]["content"]["application/json"]["schema"]
    assert set(schema["discriminator"]["mapping"]) == set(COMMANDS)
