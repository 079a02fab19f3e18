"""`yakkan customer`."""

from typing import Annotated

import typer

from ...application import commands as c
from ...application import search
from ...application.contracts import contracts_on
from ...application.customers import CallNote, customer_file
from ...application.supply import supplied_at
from ...domain.refusal import checked
from ...words import say
from . import terminal
from .contracts import list_contracts
from .forms import add
from .opening import opened
from .outcome import account_sentence

app = typer.Typer()

add(app, "register", c.RegisterCustomer, "customer name")
add(app, "change", c.ChangeCustomer, "customer")
add(app, "note", c.NoteCall, "customer text")
add(app, "followed-up", c.CompleteFollowUp, "customer")
add(app, "way", c.SetBillingWay, "customer")
add(app, "erase", c.EraseCustomer, "customer")

_DETAILS = ("name", "kana", "telephone", "postal_code", "address", "email")


@app.command()
def show(customer: str) -> None:
    """Show a customer's details, supplies, contracts, balance and call notes."""
    checked(c.ShowAccount, {"customer": customer})
    with opened() as ledger:
        found, supplied = customer_file(ledger, customer), supplied_at(ledger, customer)
        contracts = list(contracts_on(ledger, ledger.today(), customer=customer))
    account, details = found.account, found.model_dump(include=set(_DETAILS), exclude_none=True)
    terminal.emit(
        {"customer": customer, "erased": not details}
        | {name: details.get(name) for name in _DETAILS}
        | {
            "supply_points": list(supplied),
            "contracts": [one.model_dump(mode="json") for one in contracts],
            "account": account.model_dump(mode="json"),
            "notes": [one.model_dump(mode="json") for one in found.notes],
        }
    )
    terminal.facts(
        customer=customer if details else say("cli.customer.erased", customer=customer),
        name=found.name,
        kana=found.kana,
        telephone=found.telephone,
        postal_code=found.postal_code,
        address=found.address,
        email=found.email,
        supplied_at=[f"{point} {address or ''}" for point, address in supplied.items()],
    )
    terminal.tell(account_sentence(account), "\n")
    if not terminal.options.json:
        list_contracts(contracts)
        _list_notes(found.notes)


def _list_notes(notes: list[CallNote]) -> None:
    if notes:
        terminal.tell()
        terminal.listing(
            notes,
            say("cli.customer.notes"),
            "event on channel actor follow_up_on followed_up_on text",
            channel=lambda note: terminal.coded("channel", note.channel),
        )


@app.command()
def find(
    words: Annotated[list[str], typer.Argument(help="A name, kana, telephone, address or number.")],
    limit: Annotated[int, typer.Option(min=1, max=500, help="At most this many.")] = 30,
) -> None:
    """Find customers and supply points. Width, kana type and hyphens do not matter."""
    with opened() as ledger:
        found = search(ledger, " ".join(words), limit=limit + 1)
    terminal.listing(
        found[:limit],
        say("cli.customer.headings"),
        "customer name kana telephone supply_point company address",
        say("cli.customer.none"),
    )
    if len(found) > limit:
        terminal.warn(say("cli.first", limit=limit))
