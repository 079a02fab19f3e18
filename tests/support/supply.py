"""Short ways to stop a supply, change its name, and say what has been billed for it."""

from collections import Counter

from .money import assert_sound


def at(desk, command, on, point="P", **fields):
    return desk.do(command, supply_point=point, on=on, **fields)


def stop(desk, on, reading, reason="customer", **fields):
    return at(desk, "stop_supply", on, reading=reading, reason=reason, **fields)


def resume(desk, on, reading, **fields):
    return at(desk, "resume_supply", on, reading=reading, **fields)


def transfer(desk, on, customer="D", **fields):
    desk.attempt("register_customer", customer=customer, name="架空 花子")
    return at(desk, "transfer_supply", on, customer=customer, reason="inheritance", **fields)


def undo(desk, result):
    return desk.do("reverse", event=result["events"][0], reason="entered by mistake")


def refused(desk, command, **fields):
    """A refusal, which stores nothing."""
    before = desk.ledger.seal().events
    result = desk.refused(command, **fields)
    assert desk.ledger.seal().events == before
    return result


def net(desk, point="P", through="2025-12-31"):
    """After a run: each period's customer, first and last day, usage and total, as corrected."""
    desk.bill(through, None)
    sums, last = Counter(), {}
    for one in desk.ledger.invoices(supply_point=point):
        last[invoice := one.corrects or one.number] = one
        sums[invoice, "usage"] += one.usage
        sums[invoice, "total"] += one.total
    assert all(sums[n, "total"] == 0 for n, one in last.items() if not one.bill)
    standing = sorted((one.period_start, n, one) for n, one in last.items() if one.bill)
    return [
        (
            one.customer,
            f"{start:%m-%d}",
            f"{one.period_end:%m-%d}",
            sums[n, "usage"],
            sums[n, "total"],
        )
        for start, n, one in standing
    ]


def usages(desk, point="P"):
    return [usage for *_, usage, _ in net(desk, point)]


def cited(desk, point="P"):
    """The kinds of event that the explanations of a point's documents cite."""
    found = [desk.ledger.explain(one.number) for one in desk.ledger.invoices(supply_point=point)]
    assert all(one.agrees for one in found)
    return {entry.kind for one in found for entry in one.events}


def tasks(desk, kind):
    sections = (one for one in desk.ledger.work_list() if one.kind == kind)
    return [task for section in sections for task in section.tasks]


def assert_proves_out(ledger):
    """As it stands, and with its views made afresh."""
    ledger.bill()
    assert_sound(ledger)
    assert ledger.rebuild().unreadable == ()
    assert_sound(ledger)
