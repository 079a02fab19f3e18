"""`yakkan serve`."""

import ipaddress
import os
import socket
import sys
from dataclasses import replace
from datetime import datetime
from pathlib import Path
from typing import Annotated

import typer
import uvicorn

from ...application import Ledger, StorageError, access
from ...application.upkeep import database_warnings
from ...domain.days import JAPAN
from ...made_up.demo import is_demo
from ...words import say
from ..web.app import create_app
from . import terminal
from .arguments import is_typed
from .demo import DEFAULT, build
from .opening import Workers, opened

DEMO_USER = "demo"


def serve(
    context: typer.Context,
    port: Annotated[int, typer.Option(min=0, max=65535, help="0 takes any free port.")] = 8000,
    host: Annotated[str, typer.Option(help="The address to listen on.")] = "127.0.0.1",
    proxy: Annotated[
        str, typer.Option(metavar="ADDRESS", help="Trust X-Forwarded headers from here.")
    ] = "127.0.0.1",
    demo: Annotated[
        bool, typer.Option("--demo", help=f"Serve {DEFAULT}, and print a new login for it.")
    ] = False,
    workers: Workers = None,
) -> None:
    """Open the web console and the API. It speaks plain HTTP, so put a TLS proxy before it."""
    if demo:
        address = terminal.options.db if is_typed(context, "db") else DEFAULT
        _require_demo(address)
        terminal.options = replace(terminal.options, db=address)
    family = socket.AF_INET6 if ":" in host else socket.AF_INET
    # Bound first, so that a port in use changes no password and gives a plain error.
    with opened(workers) as ledger, socket.create_server((host, port), family=family) as listener:
        # asyncio leaves this unset on a socket that it did not make, and each page waits 40 ms.
        listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        terminal.warn_all(() if demo else database_warnings(ledger))
        _announce(ledger, listener, _demo_login(ledger) if demo else {})
        config = uvicorn.Config(
            create_app(ledger),
            forwarded_allow_ips=proxy,
            access_log=False,  # A search's address holds a customer's name.
            server_header=False,
            log_level="warning",
            ws="none",
        )
        try:
            uvicorn.Server(config).run([listener])
        except KeyboardInterrupt:
            terminal.warn(say("cli.serve.stopped"))


def _require_demo(address: str) -> None:
    if "://" not in address and not os.path.lexists(Path(address).expanduser()):
        terminal.warn(say("cli.serve.making", address=address))
        build(address, datetime.now(JAPAN).date())
    if not is_demo(address):
        raise StorageError(say("cli.demo.no_login"))


def _demo_login(ledger: Ledger) -> dict[str, str]:
    password = access.new_password()
    if any(user.name == DEMO_USER for user in access.list_users(ledger)):
        access.set_password(ledger, DEMO_USER, password)
        access.change_user(ledger, DEMO_USER, disabled=False)
    else:
        access.add_user(ledger, DEMO_USER, "admin", None, password)
    return {"user": DEMO_USER, "password": password}


def _announce(ledger: Ledger, listener: socket.socket, login: dict[str, str]) -> None:
    host, port = listener.getsockname()[:2]
    url = f"http://[{host}]:{port}" if ":" in host else f"http://{host}:{port}"
    terminal.emit({"url": url} | login)
    terminal.tell(say("cli.serve.at", url=url))
    if login:
        terminal.tell(say("cli.serve.login", user=login["user"], password=login["password"]))
    elif all(user.disabled for user in access.list_users(ledger)):
        terminal.warn(say("cli.serve.no_users"))
    if not ipaddress.ip_address(host).is_loopback:
        terminal.warn(say("cli.serve.exposed"))
    sys.stdout.flush()
