"""A collection agent's results, and a bank's list of transfers."""

from collections.abc import Callable, Sequence
from functools import cached_property
from hashlib import sha256

from ...domain.account.slips import Barcode
from ...domain.days import LAST_DAY
from ...domain.deposits.deposit import (
    NUMBERINGS,
    Deposit,
    same_at_bank,
    same_at_store,
    slip_group,
    transfer_group,
)
from ...domain.deposits.events import DepositReported, Word
from ...domain.deposits.payers import Payer
from ...domain.refusal import Refusal, checked
from ...domain.tariff.paying import WaysToPay
from ...domain.values import Model, Yen
from ...words import say
from ..deposits.entering import Share, in_group, take_report
from ..deposits.identifying import Directory, Paper, paper_numbered, payer_of
from ..unit_of_work.work import Work
from .importer import Gap, Importer, RowRefusal, Values


class _Sum(Model):
    amount: Yen


class _Deposits(Importer):
    role = "clerk"

    @staticmethod
    def place(values: Values) -> bytes:
        return values["date"].isoformat().encode()

    @cached_property
    def _ways(self) -> list[tuple[str, WaysToPay]]:
        """All that the companies have ever had, since an old slip can still be paid."""
        book = self.work.book
        return [
            (company, then.settings(company, LAST_DAY))
            for company in book.companies
            for then in (
                book,
                *(book.up_to(at - 1) for at, _ in book.setting_changes(company, LAST_DAY)),
            )
        ]

    def _report(self, values: Values, company: str, **fields: object) -> DepositReported:
        """It has no deposit yet."""
        try:
            amount = checked(_Sum, {"amount": values["amount"]}).amount
            self.work.require_past("date", values["date"])
        except Refusal as found:
            first = found.findings[0]
            raise RowRefusal(first.field, found.code, first.cause) from found
        about = {"on": values["date"], "company": company, "deposit": "", "amount": amount}
        return DepositReported.model_validate(about | fields)

    def _take(
        self, report: DepositReported, deposit: str, identify: Callable[[Deposit], Sequence[Share]]
    ) -> None:
        changed = take_report(self.work, report.model_copy(update={"deposit": deposit}), identify)
        if changed and changed.waiting:
            self.remark(say("deposit.left_waiting"))
        elif changed and not changed.amount:
            self.remark(say("deposit.taken_back"))


class StorePayments(_Deposits):
    kind = "store-payments"
    needs = ("kind", "date", "barcode", "amount", "made_on")  # The last shows that a row is whole.

    def __init__(self, work: Work, digest: str) -> None:
        super().__init__(work, digest)
        self._seen: set[tuple[str, str]] = set()

    def store(self, values: Values) -> str | None:
        slip: Barcode = values["barcode"]
        company, number, paper = self._whose(slip)
        marks = {name: values[name] for name in ("time", "store") if values.get(name)}
        if not paper:  # Another system may give all of a customer's slips one number.
            marks["asked"] = str(slip.yen)
        says, made_on = values["kind"], values["made_on"]
        report = self._report(
            values, company, route="store", says=says, marks=marks, reported_on=made_on
        )
        held = in_group(self.work, group := slip_group(company, number))
        same = same_at_store(held.values(), report)
        deposit = same.id if same else f"{group}-{len(held) + 1}"
        if says == "confirmed" and (deposit, says) in self._seen:
            self.remark(say("deposit.row_twice"))
        if says == "cancelled" and not same:
            self.remark(say("deposit.cancels_nothing"))
        self._seen.add((deposit, says))
        self._take(report, deposit, lambda one: paper.shares(one.amount) if paper else [])
        return company

    def _whose(self, slip: Barcode) -> tuple[str, str, Paper | None]:
        """Companies may share an agent's prefix, and then the paper says whose it is."""
        visible = (one for one in self._ways if self.work.may_see(one[0]))
        readings = {(company, n) for company, ways in visible if (n := slip.number_for(ways))}
        found = [(company, n, paper_numbered(self.work, n)) for company, n in sorted(readings)]
        for company, number, paper in found:
            if paper and paper.company == company:
                return company, number, paper
        if not found or any(paper for *_, paper in found):
            why = say("deposit.foreign_slip", issuer=slip.issuer, free=slip.free[:5])
            raise RowRefusal("barcode", "not_found", why)
        return found[0]


class Transfers(_Deposits):
    """Without a reference, the file's second transfer of a payer, sum and day is the ledger's second."""

    kind = "transfers"
    needs = ("date",)

    def __init__(self, work: Work, digest: str) -> None:
        super().__init__(work, digest)
        self._directory, self._claimed = Directory(work), set[tuple[str, Word]]()

    def store(self, values: Values) -> str | None:
        if "amount" not in values and "paid_out" not in values:
            raise Gap("amount")
        if (direction := values.get("direction", "in")) == "other":
            self.remark(say("deposit.not_a_transfer"))
        if values.get("amount", 0) <= 0 or direction != "in" or values.get("transaction"):
            return None
        if not (name := values.get("payer") or values.get("detail") or values.get("description")):
            raise Gap("payer")
        company, payer = self._company(values), Payer(name, values.get("reference", ""))
        marks = {name: str(values[name]) for name in ("account", *NUMBERINGS) if name in values}
        if "balance" in values:  # It tells twins apart, and is not for every clerk to read.
            marks["balance"] = sha256(str(values["balance"]).encode()).hexdigest()[:6]
        says: Word = "cancelled" if values.get("cancelled") else "paid"
        booked_on, values = (
            values["date"],
            {**values, "date": values.get("value_on", values["date"])},
        )
        report = self._report(
            values, company, route="transfer", says=says, marks=marks, reported_on=booked_on
        )
        held = in_group(self.work, group := transfer_group(company, report.amount))
        theirs = [one for one in held.values() if payer.could_be(payer_of(self.work, one.id))]
        same = same_at_bank(theirs, report, self._claimed)
        deposit = same.id if same else f"{group}-{len(held) + 1}"
        self._claimed.add((deposit, says))
        self.is_repeat = same is not None and any(one.says == says for one in same.reports)
        self._take(
            report,
            deposit,
            lambda one: self._directory.shares(company, report.on, one.amount, payer),
        )
        if not same:
            self.work.set_details("payer", deposit, {"payer": name, "reference": payer.reference})
        return company

    def _company(self, values: Values) -> str:
        """The one whose account it is. A file of another account is not ours to record."""
        stated, number = values.get("company"), values.get("account")
        if stated:
            self.require_company(stated)
        names = [stated] if stated else self.work.visible_companies()
        accounts = {
            (company, int(own))
            for company, ways in self._ways
            for own in (ways.bank_account_number, *ways.other_account_numbers)
            if own and (company in names or int(own) == number)
        }
        found = {company for company, own in accounts if company in names and number in (None, own)}
        if accounts and not found:
            raise RowRefusal("account", "not_found", say("deposit.foreign_account"))
        if len(owners := found or set(names)) != 1:
            raise RowRefusal(None, "invalid_input", say("deposit.which_company"))
        return owners.pop()
