"""`yakkan user` and `yakkan token`."""

import sys
from datetime import datetime
from typing import Annotated, Literal

import typer

from ...application import access
from ...application.access import Role, User
from ...domain.refusal import invalid_input
from ...words import say
from . import terminal
from .opening import opened
from .terminal import coded

user, token = typer.Typer(), typer.Typer()

Companies = Annotated[
    list[str] | None, typer.Option("--company", help="May act for this company. Repeat for more.")
]
Everywhere = Annotated[
    bool, typer.Option("--all-companies", help="Every company, those added later included.")
]
Ask = Annotated[
    bool, typer.Option("--ask", help="Type the password, or pipe it in. Default: generate one.")
]


def _scope(companies: list[str] | None, everywhere: bool) -> list[str] | None:
    if bool(companies) == everywhere:
        raise invalid_input("company", say("cli.user.scope"))
    return sorted(set(companies)) if companies else None


def _password(ask: bool) -> str:
    if not ask:
        return access.new_password()
    if sys.stdin.isatty():
        return typer.prompt(
            terminal.words(say("cli.user.password")),
            hide_input=True,
            confirmation_prompt=True,
            err=True,
        )
    return sys.stdin.readline().rstrip("\r\n")


def _reach(one: User) -> object:
    return ", ".join(one.companies) if one.companies else say("cli.user.every_company")


def _second_factor(one: User) -> object:
    if one.second_factor_required:
        return say("cli.user.factor_required" if one.second_factor else "cli.user.factor_awaited")
    return say("cli.user.factor_on" if one.second_factor else "cli.user.factor_off")


def _show(one: User, generated: str | None = None) -> None:
    terminal.emit(one.model_dump(mode="json") | ({"password": generated} if generated else {}))
    off = say("cli.user.disabled") if one.disabled else ""
    role = coded("role", one.role)
    terminal.tell(say("cli.user.is", name=one.name, role=role, companies=_reach(one), off=off))
    if generated:
        terminal.tell(say("cli.user.generated", password=generated))


@user.command()
def add(
    name: Annotated[str, typer.Argument(help="Lower-case letters, digits and . _ @ -")],
    role: Annotated[Role, typer.Option(help="Each may do all that those before it may.")],
    company: Companies = None,
    all_companies: Everywhere = False,
    ask: Ask = False,
) -> None:
    """Add a user."""
    with opened() as ledger:
        scope, secret = _scope(company, all_companies), _password(ask)
        _show(access.add_user(ledger, name, role, scope, secret), None if ask else secret)


@user.command("list")
def list_users() -> None:
    """List the users."""
    with opened() as ledger:
        terminal.listing(
            access.list_users(ledger),
            say("cli.user.headings"),
            "name role companies state second_factor",
            say("cli.user.none"),
            role=lambda one: coded("role", one.role),
            companies=_reach,
            state=lambda one: coded("user", "disabled" if one.disabled else "active"),
            second_factor=_second_factor,
        )


@user.command()
def change(
    name: str,
    role: Annotated[Role | None, typer.Option(help="The new role.")] = None,
    company: Companies = None,
    all_companies: Everywhere = False,
) -> None:
    """Change a user's role, or replace the companies."""
    scope = _scope(company, all_companies) if company or all_companies or not role else "same"
    with opened() as ledger:
        _show(access.change_user(ledger, name, role=role, companies=scope))


@user.command()
def password(name: str, ask: Ask = False) -> None:
    """Give a user a new password, and end their logins."""
    with opened() as ledger:
        secret = _password(ask)
        _show(access.set_password(ledger, name, secret), None if ask else secret)


@user.command()
def disable(name: str) -> None:
    """Stop a user's logins and tokens at once."""
    with opened() as ledger:
        _show(access.change_user(ledger, name, disabled=True))


@user.command()
def enable(name: str) -> None:
    """Let a disabled user in again."""
    with opened() as ledger:
        _show(access.change_user(ledger, name, disabled=False))


@user.command("second-factor")
def second_factor(
    name: str,
    action: Annotated[
        Literal["require", "optional", "reset"],
        typer.Argument(help="reset forgets the user's app, and ends their logins."),
    ],
) -> None:
    """Require a code from an authenticator app, leave it to the user, or reset it."""
    with opened() as ledger:
        if action == "reset":
            one = access.reset_second_factor(ledger, name)
        else:
            one = access.change_user(ledger, name, second_factor_required=action == "require")
    terminal.emit(one)
    terminal.tell(say("cli.user.factor", name=name, state=_second_factor(one)))


@token.command()
def issue(
    name: Annotated[str, typer.Argument(metavar="USER", help="The token acts as this user.")],
    label: Annotated[str | None, typer.Option(help="What it is for.")] = None,
    days: Annotated[int | None, typer.Option(help="Default: until it is revoked.")] = None,
) -> None:
    """Issue an API token."""
    with opened() as ledger:
        issued, secret = access.issue_token(ledger, name, label=label, days=days)
    terminal.emit(issued.model_dump(mode="json") | {"token": secret})
    terminal.tell(say("cli.user.token", id=issued.id, name=name, secret=secret))


def _day(instant: datetime | None) -> str | None:
    return f"{instant:%Y-%m-%d}" if instant else None


@token.command("list")
def list_tokens() -> None:
    """List the tokens, without their secrets."""
    with opened() as ledger:
        terminal.listing(
            access.list_tokens(ledger),
            say("cli.user.tokens"),
            "id user label issued expires revoked",
            say("cli.user.no_tokens"),
            issued=lambda one: _day(one.issued_at),
            expires=lambda one: _day(one.expires_at),
            revoked=lambda one: _day(one.revoked_at),
        )


@token.command()
def revoke(id: Annotated[str, typer.Argument(help="As `token list` shows it.")]) -> None:
    """Revoke a token."""
    with opened() as ledger:
        revoked = access.revoke_token(ledger, id)
    terminal.emit(revoked)
    terminal.tell(say("cli.user.revoked", id=revoked.id, user=revoked.user))
