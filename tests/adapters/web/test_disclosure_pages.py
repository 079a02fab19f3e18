"""The Act's papers in the console and the API."""


def test_a_clerk_prints_an_owed_paper_and_records_it(clerk):
    page = clerk.get("/customer", id="D")
    assert "標準熱量" in page.text
    for link in page.links("/disclosure.pdf"):
        assert clerk.client.get(link).content.startswith(b"%PDF")
    first = next(one for one in page.links("/steps/record_disclosure") if "paper=" in one)
    refused = clerk.send(clerk.get(first), action="preview", method="email")
    assert refused.status == 409
    about = {"customer": "D", "supply_point": "Q"}
    clerk.take("record_consent", about, form="electronic")
    done = clerk.confirm(clerk.send(clerk.get(first), action="preview", method="email"))
    assert len([one for one in done.links("/steps/record_disclosure") if "paper=" in one]) == 1


def test_a_plan_is_explained_before_it_is_applied_for(clerk, api):
    about = {"customer": "D", "supply_point": "Q"}
    clerk.take("record_disclosure", about, paper="explanation", method="hand", plan="innoshima/gch")
    client = api("auditor")
    found = client.get("/api/disclosures", params={"supply_point": "Q"}).json()
    assert [one["plan"] for one in found["given"]] == ["innoshima/gch"]
    assert len(client.get("/api/disclosures/owed?company=innoshima").json()) == 2
    assert api("rival").get("/api/disclosures/owed").json() == []
    paper = client.get("/api/disclosure.pdf?paper=document&supply_point=Q")
    assert paper.headers["Yakkan-Lacking"] == "address,telephone,standard_heat_mj"
    assert client.get("/api/disclosure.pdf?paper=other").status_code == 422
