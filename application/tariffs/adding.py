"""Adding several tariff files in one transaction."""

from collections.abc import Sequence

from ...domain.refusal import checked
from ...domain.tariff.company import Company
from ...domain.tariff.plan import PlanVersion
from ..ledger import Ledger
from ..results import Result
from ..unit_of_work import execution
from .commands import AddCompany, AddTariff


def add_together(
    ledger: Ledger,
    contents: Sequence[Company | PlanVersion],
    *,
    reason: str | None,
    note: str | None,
    dry_run: bool,
) -> list[Result]:
    """All of them, or none."""
    commands = [
        checked(AddCompany, {"definition": one, "note": note})
        if isinstance(one, Company)
        else checked(AddTariff, {"version": one, "reason": reason, "note": note})
        for one in contents
    ]
    for command in commands:
        ledger.runtime.require(command.needs())
    with ledger.runtime.working(keep=not dry_run) as work:
        return [execution.perform(work, command, ledger.runtime.actor) for command in commands]
