"""Settings, tariffs, users and moving in, through their forms. Today is 2026-07-02."""

from datetime import date
from decimal import Decimal
from pathlib import Path
from re import findall

import pytest
from fastapi.testclient import TestClient

from yakkan.adapters.web.setup import settings
from yakkan.application import Ledger, access
from yakkan.application.tariffs import SHIPPED
from yakkan.domain.tariff.company import Settings

from support import Desk
from support.web import PASSWORD, Visitor

HOT_PLAN = (SHIPPED / "ota/hot-plan.2019-10-01.toml").read_text("utf-8")
BOOK = (
    "お客さま番号,氏名,事業者,供給地点特定番号,住所,定例検針日,供給開始日,最終検針日,最終指示数\n"
    "M1,架空 一郎,mihon,MP1,架空町1,10,2020/4/1,2026/5/10,100\n"
)


@pytest.fixture
def admin(app):
    return Visitor(app, "admin")


def send(visitor, page, holding, files=None, **typed):
    """Posts the form that has a box of that name, or whose address has that text."""
    to = next(to for to, boxes in page.forms if holding in boxes or holding in (to or ""))
    return visitor.send(page, to, files=files, **typed)


def check(visitor, page, **typed):
    return send(visitor, page, "previewed", action="preview", **typed)


def confirm(visitor, page, **typed):
    return send(visitor, page, "previewed", action="confirm", **typed)


def group(visitor, name, company="ota", **query):
    return visitor.get("/setup/settings", id=company, group=name, **query)


def upload(visitor, text):
    files = {"file": ("料金.toml", text.encode())}
    return visitor.send(visitor.get("/setup/tariffs"), "/setup/tariffs/file", files=files)


def test_an_empty_ledger_leads_its_admin_to_a_first_bill(app, tmp_path, clock):
    with Ledger.create(tmp_path / "new.db", clock=clock) as ledger:
        app.state.ledger = ledger
        access.add_user(ledger, "first", "admin", None, PASSWORD)
        first = Visitor(app)

        def coming():
            tags = first.get("/setup").tags
            return [a["href"] for tag, a in tags if tag == "a" and "primary" in a.get("class", "")]

        assert first.log_in("first").url.path == "/setup"
        assert coming() == ["/setup/companies"]
        who = {"company": "Mihon", "name": "見本ガス", "address": "架空町", "telephone": "000"}
        typed = who | {"registration_number": "Ｔ1000000000000", "gas": "lp"}
        confirm(first, check(first, first.get("/setup/new-company"), **typed))
        assert group(first, "deadlines", "mihon").text.count("1970-01-01") == 1

        assert coming() == ["/setup/tariffs"]
        text = first.client.get("/setup/tariffs/template").text.replace("your-company", "mihon")
        confirm(first, upload(first, text))
        assert coming() == ["/setup/tariffs"], "the template's figures are made up"
        confirm(first, upload(first, text.replace("sample = true", "")))

        assert coming() == ["/setup/users"]
        typed = {"name": "sato", "company.mihon": "yes"}
        confirm(first, check(first, first.get("/setup/new-user"), **typed))

        assert coming() == ["/account"]
        new = dict.fromkeys(("new_password", "password_again"), "another made-up one")
        first.send(first.get("/account"), "/account/password", password=PASSWORD, **new)

        assert coming() == ["/setup/book"]
        files = {"file": ("台帳.csv", BOOK.encode("cp932"))}
        checked = send(first, first.get("/setup/book"), "kind=customers", files)
        assert coming() == ["/setup/book"], "an upload is only checked"
        send(first, checked, "checked")
        assert coming() == []
        assert Visitor(app).log_in("first", new["password_again"]).url.path == "/"

        desk = Desk(ledger)
        desk.do("post_fuel_prices", window_end="2026-03", lng=80000, lpg=80000)
        desk.read("2026-06-10", 130, point="MP1")
        assert desk.bill("2026-06-10", point="MP1")["documents"][0]["total"] == 1200 + 30 * 180


def test_every_setting_is_in_one_group_and_has_a_box_of_its_own_kind():
    boxes = [box for own in settings.groups().values() for box in own]
    assert [box.name for box in boxes] == list(Settings.model_fields)
    assert [box.name for box in boxes if box.kind == "json"] == []


@pytest.mark.parametrize("company", ["ota", "tomakomai"])
def test_a_form_sent_back_untouched_changes_nothing(admin, company):
    for name in settings.groups():
        answer = check(admin, group(admin, name, company))
        assert "変更または確定した項目がありません" in answer.text, name


def test_a_change_is_checked_then_recorded_once_from_its_day(admin, ledger, head):
    before = head()
    typed = {"due_days": "４５", "closed_weekdays": "7", "keep.early_days": "yes"}
    checked = check(admin, group(admin, "deadlines"), effective="R8.10.1", **typed)
    assert "支払期限までの日数 30 45" in checked.text and "土曜、日曜 日曜" in checked.text
    assert head() == before
    shown = [confirm(admin, checked) for _ in range(2)][-1]
    assert head() == before + 1
    assert "30 2026-10-01 から: 45 仮定" in shown.text
    days = [ledger.companies(as_of=date(2026, m, 1))["ota"].due_days for m in (9, 10)]
    assert days == [30, 45]
    later = admin.get("/setup/company", id="ota", as_of="2026-10-01")
    assert "早収期間の日数 20 設定済み 2026-10-01 から" in later.text


def test_bad_boxes_are_named_and_keep_what_was_typed(admin):
    answer = check(admin, group(admin, "deadlines"), due_days="x", late_rate="", early_days="21")
    marked = [a["name"] for _, a in answer.tags if "aria-invalid" in a]
    assert (answer.status, marked) == (422, ["due_days", "late_rate"])
    assert answer.forms[-1][1]["early_days"] == "21"
    assert "365 以下" in check(admin, group(admin, "deadlines"), due_days="366").text


def test_a_box_left_alone_does_not_undo_anothers_change(admin, desk, ledger):
    checked = check(admin, group(admin, "deadlines"), early_days="25")
    desk.do("change_settings", company="ota", changes={"due_days": 40})
    again = confirm(admin, checked)
    assert again.status == 409 and ledger.companies()["ota"].early_days == 20
    confirm(admin, again)
    held = ledger.companies()["ota"]
    assert (held.due_days, held.early_days) == (40, 25)


def test_a_change_to_the_past_says_what_it_reaches(admin):
    checked = check(admin, group(admin, "proration"), month_days="31", effective="2025-01-01")
    assert ("p", {"class": "notice warn"}) in checked.tags and " 2 " in checked.text


def test_districts_are_added_and_removed(admin, ledger):
    typed = {
        "districts.0.id": "east",
        "districts.0.name": "東",
        "districts.0.standard_heat_mj": "45",
    }
    assert "東（east、45）" in confirm(admin, check(admin, group(admin, "gas"), **typed)).text
    assert ledger.companies()["ota"].heat_in("east") == Decimal(45)
    twice = {"districts.1.id": "east", "districts.1.name": "西"}
    assert "同じコードの地区" in check(admin, group(admin, "gas"), **twice).text
    confirm(admin, check(admin, group(admin, "gas"), **dict.fromkeys(typed, "")))
    assert ledger.companies()["ota"].districts == {}


def test_every_version_has_a_page(admin):
    pages = [admin.get(to) for to in admin.get("/setup/tariffs").links("/setup/tariff?")]
    assert len(pages) == 11 and {page.status for page in pages} == {200}
    assert any("1,374.48 169.85" in page.text for page in pages)


def test_a_tariff_is_tried_announced_and_added(admin, ledger, head):
    dearer = HOT_PLAN.replace("effective = 2019-10-01", "effective = 2026-10-01")
    checked, before = upload(admin, dearer), head()
    tried = admin.send(checked, "/setup/tariffs/what-if")
    assert "13,124" in tried.text and head() == before  # Two bills of 6,562, at the same prices.

    form = admin.get(checked.links("/setup/announce")[0])
    told = confirm(admin, check(admin, form, summary="料金の改定"))
    assert "架空 花子" in told.text
    assert admin.client.get(told.links("/contract.pdf")[0]).content.startswith(b"%PDF")

    assert "実施前" in confirm(admin, upload(admin, dearer)).text
    assert ledger.tariffs("ota")[-1].effective == date(2026, 10, 1)
    assert "登録済み" in upload(admin, dearer).text


def test_replacing_a_version_needs_a_reason_and_an_admin(app, admin, head):
    other, before = HOT_PLAN.replace("824.48", "825.48"), head()
    refused = upload(admin, other)
    checked = check(admin, refused, reason="誤記")
    supervisor = Visitor(app, "supervisor")
    theirs = checked.form("/setup/tariffs/file") | supervisor.get("/").form("/logout")
    answer = supervisor.client.post("/setup/tariffs/file", data=theirs | {"action": "confirm"})
    assert (refused.status, answer.status_code, head()) == (409, 403, before)
    confirm(admin, checked)
    assert head() == before + 1


def test_a_bad_file_is_named_and_one_whose_example_fails_is_not_offered(admin):
    assert "料金.toml" in (bad := upload(admin, "plan = ")).text and bad.status == 422
    example = "\n[[examples]]\nperiod_end = 2025-01-10\nusage = 1\ntotal = 1\n"
    failed = upload(admin, HOT_PLAN + example)
    assert "追加できません" in failed.text
    assert not [boxes for _, boxes in failed.forms if "previewed" in boxes]


def secret_in(page):
    return findall('class="secret">(.*?)<', page.response.text)[0]


def test_a_user_is_added_changed_and_given_a_new_password(app, admin, ledger):
    typed = {"name": "Ｓａｔｏ", "role": "auditor", "company.ota": "yes"}
    checked = check(admin, admin.get("/setup/new-user"), **typed)
    assert "sato" not in [user.name for user in access.list_users(ledger)]
    sato = Visitor(app)
    assert sato.log_in("sato", secret_in(confirm(admin, checked))).url.path == "/"
    assert [sato.get("/customer", id=one).status for one in "CD"] == [200, 404]

    page = admin.get("/setup/user", name="sato")
    assert check(admin, page, every_company="yes").status == 422
    confirm(admin, check(admin, page, **{"company.innoshima": "yes"}))
    assert sato.get("/customer", id="D").status == 200
    new = secret_in(send(admin, page, "/password"))
    assert sato.get("/").url.path == "/login" and sato.log_in("sato", new).url.path == "/"


@pytest.mark.parametrize(
    "typed", [{"role": "clerk"}, {"disabled": "yes"}, {"every_company": "", "company.ota": "yes"}]
)
def test_admins_cannot_lock_themselves_out(admin, typed):
    assert check(admin, admin.get("/setup/user", name="admin"), **typed).status == 409


def test_a_token_is_issued_once_and_revoked(app, admin):
    page = admin.get("/setup/user", name="clerk")
    secret = secret_in(send(admin, page, "days", days="30"))
    client = TestClient(app, headers={"authorization": f"Bearer {secret}"})
    assert client.get("/api/customers").status_code == 200
    again = send(admin, page, "days", days="30")
    assert again.status == 409 and secret not in again.text
    send(admin, again, "token")
    assert client.get("/api/customers").status_code == 401


def test_a_template_filled_in_is_checked_and_its_good_rows_imported(app, admin, ledger):
    template = admin.client.get("/setup/book/template?kind=customers&format=csv")
    headings = template.content.decode("utf-8-sig").strip().split(",")
    own = dict(zip(*(line.split(",") for line in BOOK.splitlines()), strict=True))
    rows = [own | {"事業者": "ota"}, own | {"お客さま番号": "M2", "供給地点特定番号": "MP2"}]
    text = "\n".join(
        [",".join(headings), *(",".join(r.get(h, "") for h in headings) for r in rows)]
    )
    checked = send(admin, admin.get("/setup/book"), "kind=customers", {"file": ("a.csv", text)})
    assert admin.get("/customer", id="M1").status == 404
    kept = Path(app.state.tasks._tasks[-1].result.kept)
    send(admin, checked, "checked", mode="partial")
    assert [admin.get("/customer", id=one).status for one in ("M1", "M2")] == [200, 404]
    assert not kept.exists()


def test_other_companies_files_are_shown_and_added(admin, ledger):
    """They have what the shipped ones lack: blocks, districts, discounts and posted adjustments."""
    folders = sorted((Path(__file__).parents[2] / "tariffs/market").iterdir())
    for folder in folders:
        for name in ("company.toml", "general.toml"):
            added = confirm(admin, upload(admin, (folder / name).read_text("utf-8")))
            assert added.url.params["saved"] == "tariff", (folder.name, name)
    assert {folder.name for folder in folders} <= {one.company for one in ledger.tariffs()}
