"""`yakkan customer`."""

from typing import Annotated

import typer

from ...application import commands as c
from ...application import personal
from ...application.commands.accounts import account_view
from ...domain.contract.view import view
from ...domain.refusal import checked, invalid_input
from ...projections import sql
from . import terminal
from .contracts import list_contracts
from .forms import add
from .opening import opened
from .outcome import account_sentence

app = typer.Typer()

add(app, "register", c.RegisterCustomer, "customer name", "Registered {name} as {customer}.")
add(app, "change", c.ChangeCustomer, "customer", "Changed the details of {customer}.")
add(app, "erase", c.EraseCustomer, "customer", "Erased the personal data of {customer}.")

_DETAILS = ("name", "kana", "telephone", "postal_code", "address", "email")


@app.command()
def show(customer: str) -> None:
    """Show a customer's details, supplies, contracts and balance."""
    checked(c.ShowAccount, {"customer": customer})
    with opened() as ledger, ledger.runtime.reading() as reader:
        found, today = reader.customer(customer), reader.today
        details = reader.details("customer", customer)
        account = account_view(reader, found, today, None)
        supplied = {
            site.point.id: reader.details("supply_point", site.point.id).get("address")
            for site in found.sites
            if (supply := site.point.supply_on(today)) and supply.customer_on(today) == customer
        }
        views = (view(site, one, today) for site in found.sites for one in site.contracts.values())
        contracts = [one for one in views if one.customer == customer]
    terminal.emit(
        {"customer": customer, "erased": not details}
        | {name: details.get(name) for name in _DETAILS}
        | {
            "supply_points": list(supplied),
            "contracts": [one.model_dump(mode="json") for one in contracts],
            "account": account.model_dump(mode="json"),
        }
    )
    terminal.facts(
        [
            ("Customer", customer if details else f"{customer} (personal data erased)"),
            *((name.replace("_", " ").capitalize(), details.get(name)) for name in _DETAILS),
            *(("Supplied at", f"{point} {address or ''}") for point, address in supplied.items()),
        ]
    )
    terminal.say(f"{account_sentence(account)}\n")
    if not terminal.options.json:
        list_contracts(iter(contracts))


@app.command()
def find(
    text: Annotated[str, typer.Argument(help="Part of an id, name, kana, telephone or address.")],
    limit: Annotated[int, typer.Option(min=1, max=10_000, help="At most this many.")] = 50,
) -> None:
    """Find customers and supply points. Width, kana type, spaces and hyphens do not matter."""
    wanted = personal.searchable(text)
    if not wanted or not wanted.isprintable():
        raise invalid_input("text", "give something to look for", "検索する語を入力してください")
    pattern = "%" + "".join(f"!{char}" if char in "!%_" else char for char in wanted) + "%"
    query = (
        "select kind, subject from personal_data where kind in ('customer', 'supply_point') "
        "and search like ? escape '!' order by kind, subject limit ?"
    )
    with opened() as ledger, ledger.runtime.reading() as reader:
        rows = sql.fetch(reader.connection, query, pattern, limit + 1)
        found = [{"kind": k, "id": name} | reader.details(k, name) for k, name in rows[:limit]]
    for one in found:
        terminal.emit(one)
    columns = ("kind", "id", "name", "kana", "telephone", "address")
    if found:
        terminal.table([n.capitalize() for n in columns], ([*map(f.get, columns)] for f in found))
    else:
        terminal.say("Nobody found.")
    if len(rows) > limit:
        terminal.warn(f"These are the first {limit}; see --limit.")
