"""Charge lines in the console and the API. `support.lined` works the figures out."""

import pytest

from support import lined

AT = {"supply_point": "LP"}


@pytest.fixture(autouse=True)
def kaku(desk, address, tmp_path):
    lined.add_company(address, tmp_path)
    lined.supply(desk)


def test_from_the_forms_to_the_invoice_s_lines(desk, clerk, supervisor, api):
    figure = {"company": "kaku", "month": "2025-06", "amount": "-9.00"}
    supervisor.take("post_adjustment", {}, **figure, district="north", plan="kaku/general")
    form = clerk.get("/steps/start_option", **AT)
    assert "乾燥機がある" in form.text
    clerk.take("start_option", AT, on="2025-05-11", **{"facts.has_dryer": "yes"})
    alarm = {"charge": "alarm", "description": "<b>警報器", "amount": "330", "monthly": "yes"}
    page = clerk.take("add_charge", AT, on="2025-06-01", **alarm)
    assert "乾燥機" in page.text and "<b>警報器" in page.text and "払込票" in page.text

    desk.bill("2025-06-10", point="LP")
    text = clerk.get("/invoice", number="kaku-0000001").text
    for line in ("設備料金 0", "2 × 491.00 982.00", "× 0.03 −267", "882 合計（税込） 9,537"):
        assert line in text
    assert "10%対象 うち消費税等 912 10,037" in text

    clerk.take("end_option", AT | {"option": "dryer"}, on="2025-09-30")
    clerk.take("end_charge", AT | {"charge": "alarm"}, on="2025-10-31")
    page = clerk.take("set_billing_way", {"customer": "L"}, pays_by="card", delivery="web")
    assert "支払方法 カード" in page.text
    found = api("auditor").get("/api/extras/LP").json()
    assert [one["last_day"] for one in found["options"] + found["charges"]] == [
        "2025-09-30",
        "2025-10-31",
    ]
    assert (found["pays_by"], found["delivery"]) == ("card", "web")
    assert api("rival").get("/api/extras/LP").status_code == 404


def test_a_district_is_asked_only_where_there_are_some(clerk):
    assert "district" not in clerk.get("/steps/amend_supply_point", supply_point="P").form()
    assert "南団地" in clerk.get("/steps/amend_supply_point", **AT).text


def test_an_option_that_the_plan_lacks_is_refused(clerk):
    assert "そのオプションはありません" in clerk.get("/steps/start_option", **AT, option="no").text


def test_the_description_of_the_api_has_the_commands(api):
    described = api("auditor").get("/openapi.json").text
    assert all(name in described for name in ("add_charge", "post_adjustment", "ExtrasView"))
