"""Every command: its name, where it lives in this package, and its line in `--help`."""

MENU: dict[str, dict[str, tuple[str, str]]] = {
    "Start": {
        "demo": ("demo:demo", "Run two made-up years at five companies."),
        "init": ("upkeep:init", "Create a ledger with the shipped tariffs."),
        "quote": ("quote:quote", "Price one month on a plan, with no ledger."),
        "simulate": ("simulate:simulate", "Fill a new ledger with a made-up population."),
        "serve": ("serve:serve", "Open the web console and the API."),
    },
    "Daily work": {
        "work": ("work:work", "List everything that is waiting for a person."),
        "customer": ("customers:app", "Register, change, show and erase customers."),
        "supply": ("supply:supply", "Register supply points; move customers in and out."),
        "meter": ("supply:meter", "Record, estimate and correct readings; exchange meters."),
        "booking": ("booking:app", "Book visits, list them for the field staff, enter results."),
        "contract": ("contracts:app", "Take a contract from application to exit."),
        "account": ("accounts:app", "Payments, credit notes, deadlines, statements and arrears."),
        "reverse": ("history:reverse", "Take back an event entered by mistake."),
        "submit": ("submit:submit", "Run commands from a file of JSON Lines."),
    },
    "Billing": {
        "fuel": ("figures:fuel", "Post and list fuel prices."),
        "subsidy": ("figures:subsidy", "Post and list the government's subsidy."),
        "calendar": ("figures:calendar", "Move reading days; post closing days."),
        "prices": ("prices:prices", "Show a month's adjusted unit prices."),
        "bill": ("bill:bill", "Issue the invoices and corrections that are due."),
        "hold": ("holds:app", "List and release held bills."),
        "invoice": ("invoices:app", "List, show and explain issued documents."),
        "close": ("close:close", "Show or record a company's monthly close."),
    },
    "Files": {
        "import": ("importing:app", "Read readings, customers, payments and more from a file."),
        "export": ("exporting:app", "Write invoices, history and reports as CSV or xlsx."),
        "pdf": ("pdf:app", "Print invoices, confirmations and notices."),
        "debit": ("debit:app", "Direct debit: mandates, and Zengin request and result files."),
    },
    "Tariffs": {
        "tariff": ("tariffs:tariff", "List, show, check, add and announce tariffs."),
        "company": ("companies:company", "Show and change a company's settings."),
        "advice": ("prices:advice", "Price a customer's last year under each plan."),
        "what-if": ("what_if:what_if", "Replay history under a draft tariff or other fuel prices."),
    },
    "Audit": {
        "history": ("history:history", "Show what happened, when, by whom and why."),
        "replay": ("integrity:replay", "Recompute every issued bill from the events."),
        "seal": ("integrity:seal", "Seal the history, and print a digest to keep elsewhere."),
        "verify": ("integrity:verify", "Check that the history and the views are intact."),
    },
    "Upkeep": {
        "user": ("users:user", "Manage the console's users."),
        "token": ("users:token", "Issue and revoke API tokens."),
        "rebuild": ("upkeep:rebuild", "Recreate every derived table from the events."),
        "upgrade": ("upkeep:upgrade", "Upgrade an older ledger; list the balances that moved."),
        "backup": ("upkeep:backup", "Copy the ledger to a file, while it stays in use."),
        "restore": ("upkeep:restore", "Make a new ledger from a backup, and prove it."),
        "copy": ("upkeep:copy", "Move a ledger between SQLite and PostgreSQL."),
    },
}
