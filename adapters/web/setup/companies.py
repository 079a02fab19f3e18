"""A company's settings (事業者設定): seeing them, changing a group of them, and adding a company."""

from dataclasses import dataclass
from datetime import date

from fastapi import APIRouter, Response

from ....application.access import require_company, require_every_company
from ....application.audit import end_of_log
from ....application.commands import AddCompany, ChangeSettings
from ....application.office import is_empty
from ....application.tariffs import Setting, settings_on
from ....domain.days import FIRST_DAY
from ....domain.refusal import not_found, refusal
from ....domain.tariff.company import Settings
from ....domain.values import CompanyId, Id, Model
from ....words import say
from ...files import cells
from ..paging import Position
from ..reading import needed, typed_day, validated
from ..rendering import link, redirect
from ..visit import Admin, Form, Sent, Visit, Visitor
from . import settings
from .checking import FAULTS, Check, check_or_record

router = APIRouter(prefix="/setup")
FIRST_ASKED = ("name", "address", "telephone", "registration_number", "gas")


def _held(visit: Visit, company: str, day: date, upto: int | None = None) -> dict[str, Setting]:
    require_company(visit.ledger, company)
    book = visit.book if upto is None else visit.book.up_to(upto)
    return {one.name: one for one in settings_on(book, company, day)}


@router.get("/companies")
def companies(visit: Visitor) -> Response:
    held = {name: _held(visit, name, visit.ledger.today()) for name in visit.companies()}
    return visit.page("setup/companies.html", held=held)


@router.get("/company")
def company(visit: Visitor, id: Id, as_of: str = "") -> Response:
    day = typed_day("as_of", as_of) or visit.ledger.today()
    return visit.page(
        "setup/company.html",
        company=id,
        day=day,
        groups=settings.groups(),
        held=_held(visit, id, day),
    )


@dataclass
class _Group:
    """`held` is what the form was opened on, so that a box left alone undoes nobody's change."""

    visit: Visit
    company: str
    name: str
    held: dict[str, Setting]
    day: date
    opened: int

    @staticmethod
    def of(visit: Visit, company: str, name: str, as_of: str, opened: int | None) -> "_Group":
        day = typed_day("as_of", as_of) or visit.ledger.today()
        opened = opened or end_of_log(visit.ledger)
        held = _held(visit, company, day, opened)
        if name not in settings.groups():
            raise not_found(say("web.refused.no_step"))
        return _Group(visit, company, name, held, day, opened)

    @property
    def boxes(self) -> list[settings.Box]:
        return settings.groups()[self.name]

    def command(self, sent: Sent) -> ChangeSettings:
        was = {name: one.value for name, one in self.held.items()}
        now = validated(Settings, was | settings.read_all(self.boxes, sent.values))
        changes = {
            name: value
            for name, value in now.model_dump(mode="json").items()
            if value != was[name] or sent[f"keep.{name}"]
        }
        if not changes:
            raise refusal("invalid_input", say("web.setup.nothing_changed"))
        effective = needed("effective", sent["effective"], cells.read_date)
        fields = {"company": self.company, "changes": changes, "effective": effective}
        return validated(ChangeSettings, fields | {"reason": sent["reason"] or None})

    def page(
        self, check: Check, values: settings.Values, command: ChangeSettings | None
    ) -> Response:
        on = command and command.effective
        return check.page(
            self.visit,
            "settings",
            group=self,
            values=values,
            command=command,
            replaced=_held(self.visit, self.company, on) if on else None,
            district_rows=settings.district_rows(values),
            district_boxes=settings.district_boxes(),
        )


@router.get("/settings")
def open_group(visit: Admin, id: Id, group: Id, as_of: str = "") -> Response:
    form = _Group.of(visit, id, group, as_of, None)
    values = {k: v for box in form.boxes for k, v in box.texts(form.held[box.name].value).items()}
    # A new company's settings must also hold for the history that it is about to move in.
    from_the_start = not as_of and is_empty(visit.ledger, id)
    return form.page(
        Check(), values | {"effective": str(FIRST_DAY if from_the_start else form.day)}, None
    )


@router.post("/settings")
def send_group(
    visit: Admin, sent: Form, id: Id, group: Id, as_of: str = "", opened: Position = 0
) -> Response:
    form = _Group.of(visit, id, group, as_of, opened)
    try:
        check = check_or_record(visit, sent, command := form.command(sent))
    except FAULTS as error:
        return form.page(Check.refused(error), sent.values, None)
    if check:
        return form.page(check, sent.values, command)
    return redirect(link("/setup/company", id=id, saved="settings"))


class _Named(Model):
    company: CompanyId


def _new(visit: Visit, check: Check, values: settings.Values) -> Response:
    asked = [settings.boxes()[name] for name in FIRST_ASKED]
    return check.page(visit, "new_company", boxes=asked, values=values)


@router.get("/new-company")
def open_new(visit: Admin) -> Response:
    require_every_company(visit.ledger)
    return _new(visit, Check(), {})


def _to_add(visit: Visit, sent: Sent) -> AddCompany:
    typed = settings.read_all([settings.boxes()[name] for name in FIRST_ASKED], sent.values)
    stated = {name: value for name, value in typed.items() if value is not None}
    name = validated(_Named, {"company": needed("company", sent["company"], cells.read_id).lower()})
    definition = {
        "company": name.company,
        "settings": validated(Settings, stated),
        "sources": dict.fromkeys(stated, visit.user.name),
    }
    return validated(AddCompany, {"definition": definition})


@router.post("/new-company")
def send_new(visit: Admin, sent: Form) -> Response:
    require_every_company(visit.ledger)
    try:
        check = check_or_record(visit, sent, command := _to_add(visit, sent))
    except FAULTS as error:
        return _new(visit, Check.refused(error), sent.values)
    if check:
        return _new(visit, check, sent.values)
    return redirect(link("/setup/company", id=command.definition.company, saved="company"))
