"""Which contract a paper is for, whether it may be given that way, and consent."""

from collections.abc import Iterator
from datetime import date

from ...words import Listed, Message, say
from ..contract.contract import Contract
from ..contracting.changes import in_force
from ..refusal import invalid_input, invalid_state
from ..tariff.plan import company_of, general_plan
from ..tariff.rulebook import Rulebook
from . import items
from .contents import Contents
from .events import ConsentRecorded, DisclosureGiven, Method, Paper, Purpose
from .occasions import Occasion, renewals
from .record import Disclosures, current

_ITEM_OF = {name: n for n, names in items.STATED.items() for name in names} | {
    "starts_on": items.START,
    "prices": items.PRICES,
}


def require_offered(book: Rulebook, plan: str, company: str) -> None:
    """A general tariff is offered even while its prices are not in the ledger."""
    if company_of(plan) != company:
        raise invalid_input("plan", say("disclosure.other_company", plan=plan, company=company))
    if plan != general_plan(company) and plan not in book.plans:
        raise book.no_such_plan(plan)


def occasion_for(
    known: Disclosures,
    paper: Paper,
    purpose: Purpose,
    day: date,
    customer: str,
    contract: Contract | None,
    plan: str | None,
) -> Occasion:
    """An explanation may be of a contract, or a change, that nobody has asked for yet."""
    site, name = known.site, contract.id if contract else None
    if plan:
        require_offered(site.book, plan, site.point.company)
    if purpose != "new" and contract is None:
        raise invalid_input("contract", say("disclosure.needs_contract"))
    if contract and purpose == "renewal":
        holder = contract.customer_on(day)
        among = [one._replace(customer=holder) for one in _renewal(known, paper, contract, day)]
    else:
        among = [one for one in known.occasions if one.purpose == purpose]
    among = [
        one
        for one in among
        if one.customer == customer and name in (None, one.contract) and plan in (None, one.plan)
    ]
    found = current(among, day)
    if paper == "explanation" and not (found and day <= found.until):
        if contract is None:
            return Occasion("new", customer, plan or general_plan(site.point.company), None, day)
        if purpose == "change" and plan and customer == contract.customer_on(day):
            in_force(site, contract, day)
            site.book.rules(plan, day)  # Moving to the general tariff is a cancellation.
            return Occasion("change", customer, plan, name, day)
    if found is None:
        where = name or site.point.id
        raise invalid_state(
            say(f"disclosure.none.{purpose}", customer=customer, where=where, on=day)
        )
    if paper == "document" and found.made_on is None:
        raise invalid_state(say("contract.not_approved", contract=found.contract))
    if paper == "document" and found.made_on and day < found.made_on:
        raise invalid_state(say("disclosure.too_early", on=day, made_on=found.made_on), field="on")
    return found


def _renewal(known: Disclosures, paper: Paper, contract: Contract, day: date) -> list[Occasion]:
    """The last one, unless it is time to explain the next, or the last needs no explaining."""
    last, coming = None, None
    for one in renewals(known.site, contract, in_force(known.site, contract, day)):
        if one.made_on and one.made_on > day:
            coming = one
            break
        last = one
    settled = not (last and last.is_ours) or known.given_for(paper, last)
    if paper == "explanation" and coming and (settled or coming.asked_on <= day):
        return [coming]
    return [one for one in (last or coming,) if one]


def require_a_short_form(purpose: Purpose, short: bool) -> None:
    if short and purpose == "new":
        raise invalid_input("short", say("disclosure.no_short_form"))


def give(known: Disclosures, what: Contents, on: date, method: Method) -> DisclosureGiven:
    occasion = what.occasion
    if (what.paper, method) == ("document", "telephone"):
        raise invalid_input("method", say("disclosure.document_spoken"))
    given = DisclosureGiven(
        on=on,
        paper=what.paper,
        customer=occasion.customer,
        plan=occasion.plan,
        method=method,
        contract=occasion.contract,
        purpose=occasion.purpose,
        term_month=occasion.term_month,
        short=what.short,
        lacking=what.lacking,
    )
    for form in known.unconsented(given):
        case = given.purpose if form == "short" else form
        why = say(
            "disclosure.no_consent",
            customer=given.customer,
            form=say(f"disclosure.form.{form}"),
            on=on,
            article=say(f"disclosure.article.{given.paper}.{case}"),
        )
        if word := known.last_word(given.customer, form, on):
            why = say("disclosure.was_withdrawn", why=why, on=word[1].on, event=word[0])
        raise invalid_state(why)
    return given


def cautions(known: Disclosures, what: Contents, given: DisclosureGiven) -> Iterator[Message]:
    if given.paper == "explanation":
        earlier = known.given_for(given.paper, what.occasion)
        if what.made_on and all(one.on > what.made_on for one in (given, *earlier)):
            yield say("disclosure.late", made_on=what.made_on)
        on_paper = any(one.method != "telephone" for one in (given, *earlier))
        if not on_paper and given.purpose != "renewal":
            yield say("disclosure.paper_follows")
    yield from shortfalls(what.lacking, what.assumed)


def shortfalls(lacking: tuple[str, ...], assumed: tuple[str, ...] = ()) -> Iterator[Message]:
    if lacking:
        yield say("disclosure.lacks", items=Listed(tuple(map(_named, lacking))))
    if assumed:
        yield say("disclosure.assumes", settings=Listed(assumed))


def _named(lack: str) -> Message | str:
    return say("disclosure.item", name=lack, n=_ITEM_OF[lack]) if lack in _ITEM_OF else lack


def consent(known: Disclosures, event: ConsentRecorded) -> list[ConsentRecorded]:
    """Nothing, if the customer had already consented."""
    if known.has_consent(event.customer, event.form, event.on) == event.withdrawn:
        return [event]
    if event.withdrawn:
        form = say(f"disclosure.form.{event.form}")
        why = say("disclosure.nothing_to_withdraw", customer=event.customer, form=form, on=event.on)
        raise invalid_state(why)
    return []


def described(event: DisclosureGiven | ConsentRecorded) -> Message:
    """For the history."""
    if isinstance(event, ConsentRecorded):
        form = say(f"disclosure.form.{event.form}")
        return say("disclosure.withdrew" if event.withdrawn else "disclosure.agreed", form=form)
    told = [
        say(f"disclosure.paper.{event.paper}"),
        say(f"disclosure.purpose.{event.purpose}"),
        say(f"disclosure.method.{event.method}"),
        *([say("disclosure.form.short")] if event.short else []),
    ]
    line = say("disclosure.for_plan", told=Listed(tuple(told)), plan=event.plan)
    lacking = Listed(event.lacking)
    return say("disclosure.without", line=line, lacking=lacking) if event.lacking else line
