"""C has two bills of 6,562 yen overdue."""

import pytest

from support.web import Visitor


@pytest.mark.usefixtures("app")
def test_a_run_and_its_letter_through_the_api(api):
    client = api("supervisor")
    (step,) = client.post("/api/collection/run", json={"company": "ota"}).json()["steps"]
    assert (step["step"], step["amount"]) == ("reminder", 13124)
    (letter,) = client.get("/api/collection/letters?company=ota").json()
    url = f"/api/collection/letter.pdf?event={letter['event']}"
    assert api("auditor").get(url).content.startswith(b"%PDF")
    assert api("rival").get(url).status_code == 404
    statuses = [
        client.get(f"/api/collection/letter.pdf?event={n}").status_code for n in (1, 10**30)
    ]
    assert statuses == [404, 422]


def test_a_clerk_pauses_and_agrees_a_plan_from_the_customers_page(app):
    clerk, about = Visitor(app, "clerk"), {"customer": "C"}
    page = clerk.get("/customer", id="C")
    assert page.links("/steps/pause_collection") and page.links("/steps/agree_instalments")
    assert not page.links("/steps/resume_collection")
    page = clerk.take("pause_collection", about, until="2026-07-20", reason="入院")
    assert "2026-07-20" in page.text and page.links("/steps/resume_collection")
    page = clerk.take("agree_instalments", about, first_due_on="2026-07-27", each="10000")
    assert "2026-08-27 3,124" in page.text and page.links("/steps/end_instalments")
