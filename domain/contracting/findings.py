"""What stands in the way of putting a contract on a plan.

Findings that cannot be overridden come first. "May refuse" (承諾しないことがあります) is
discretion: such a finding refuses by default, and passes with a recorded reason.
"""

from collections.abc import Iterator, Sequence
from datetime import date

from ..contract import events as ev
from ..contract.bar import BAR, bars_on
from ..contract.contract import Contract, says_missing
from ..contract.timeline import Barred, Term, Timeline
from ..days import DAY, add_months
from ..refusal import Finding, Refusal
from ..site import Site
from ..tariff.conditions import Facts
from ..tariff.contract_rules import Cited, Consequence, ContractRules

DISCRETIONARY = (BAR, "mid_term_change", "arrears")


def finding(
    code: str, en: str, ja: str, clause: str | None, passes_on: date | None = None
) -> Finding:
    return Finding(
        code=code,
        message=en,
        message_ja=ja,
        clause=clause,
        passes_on=passes_on,
        overridable=code in DISCRETIONARY,
    )


def clause_of(rule: Cited | None) -> str | None:
    return rule.clause if rule else None


def require_cleared(findings: Sequence[Finding], override: str | None) -> None:
    ranked = sorted(findings, key=lambda found: found.overridable)
    if ranked and not (override and ranked[0].overridable):
        raise Refusal(ranked)


def eligibility(rules: ContractRules, facts: Facts) -> Iterator[Finding]:
    for condition in rules.conditions:
        if not condition.passes(facts):
            unstated = ", ".join(sorted({n for n, _ in condition.leaves() if n not in facts}))
            yield finding(
                "not_eligible",
                f"the plan needs {condition.needs.en}"
                + (f" (not stated: {unstated})" if unstated else ""),
                f"適用条件を満たしません: {condition.needs.ja}"
                + (f"（未記入: {unstated}）" if unstated else ""),
                condition.clause,
            )


def installation(contract: Contract, rules: ContractRules, on: date) -> Iterator[Finding]:
    """Judged on the day, and again on the latest word, so backdating hides nothing."""
    then, now = contract.installation(on), contract.installation()
    for word in [then] if then is now else [then, now]:
        if word and says_missing(word):
            yield finding(
                "not_eligible",
                f"the equipment was missing, or a condition unmet, on {word.on}; "
                "a later inspection must confirm it",
                f"{word.on} 時点で機器が未設置、または条件を満たしません。再度の設置確認が必要です",
                clause_of(rules.removal) or next((c.clause for c in rules.conditions), None),
            )
        elif word and not _is_confirmed(word) and rules.refused_entry:
            yield finding(
                "entry_refused",
                f"entry was refused on {word.on}; it passes once an inspection confirms the "
                "equipment",
                f"{word.on} に立入りを断られています。設置を確認できれば承諾できます",
                rules.refused_entry.clause,
            )
    if _is_confirmed(now):
        yield from _would_have_cancelled(contract, rules, on)
    if rules.inspection_first and not _is_confirmed(then):
        yield finding(
            "inspection_required",
            "an inspection must confirm the equipment before approval",
            "承諾の前に設置確認が必要です",
            rules.inspection_first.clause,
            now.on if now and _is_confirmed(now) else None,
        )


def _would_have_cancelled(contract: Contract, rules: ContractRules, on: date) -> Iterator[Finding]:
    """A confirmation clears an open application, but would not have revived a contract."""
    passes_on, found = None, None
    for position, word in contract.log:
        if word.on <= on or not isinstance(word, ev.Inspected | ev.Lapse):
            continue
        if _is_confirmed(word):
            passes_on = passes_on or word.on
        elif (rule := _rule_for(word, rules)) and rule.effect == "cancel":
            passes_on, found = None, (position, word, rule)
    if found:
        position, word, rule = found
        yield finding(
            "not_eligible" if says_missing(word) else "entry_refused",
            f"what was found on {word.on} (event {position}) would have cancelled a contract made "
            f"on {on}. It passes from {passes_on}, when the equipment was confirmed",
            f"{on} に承諾していれば、{word.on} の記録（イベント {position}）により解約となります。"
            f"設置を確認した {passes_on} 以降であれば承諾できます",
            rule.clause,
            passes_on,
        )


def _rule_for(word: ev.Inspected | ev.Lapse, rules: ContractRules) -> Consequence | None:
    if isinstance(word, ev.Inspected):
        return {"not_installed": rules.removal, "entry_refused": rules.refused_entry}.get(
            word.result
        )
    return rules.lapse if isinstance(word, ev.ConditionLapsed) else rules.removal


def _is_confirmed(word: ev.Inspected | ev.Lapse | None) -> bool:
    return isinstance(word, ev.Inspected) and word.result == "confirmed"


def presumed_start(contract: Contract, line: Timeline) -> date:
    """The real start; while that is unknown, the desired one, and the approval day at the earliest."""
    assert contract.approval
    if line.barred:
        return line.barred.start
    return line.starts_on or max(
        contract.application.desired_start or date.min, contract.approval.on
    )


def _first_priced_day(contract: Contract, line: Timeline) -> date:
    return max(presumed_start(contract, line), line.supply.first_day if line.supply else date.min)


def _follows(waiting: Timeline, earlier: Timeline) -> bool:
    """A supply that is still to come can only start after one that has ended."""
    return waiting.supply is None and bool(earlier.supply and earlier.supply.last_day)


def overlaps(site: Site, contract: Contract, rules: ContractRules) -> Iterator[Finding]:
    line = site.timeline(contract)
    start = _first_priced_day(contract, line)
    for other, held in site.approved():
        first = max(start, _first_priced_day(other, held))
        if other is contract or held.barred or first > min(line.last_day, held.last_day):
            continue
        if _follows(line, held) or _follows(held, line):
            continue
        ends = held.exit.last_day if held.exit else None
        yield finding(
            "overlapping_contract",
            f"contract {other.id} also covers {site.point.id} on {first}; "
            + (f"its last day is {ends}" if ends else "cancel it, or change its type"),
            f"契約 {other.id} が {first} にも適用されています。"
            + (f"最終日は {ends} です" if ends else "解約するか、種別変更をしてください"),
            clause_of(rules.one_contract),
            _first_request(site, line, rules, ends + DAY) if ends else None,
        )


def bars(
    site: Site, customer: str, rules: ContractRules, start: date, deciding: Contract | None = None
) -> Iterator[Finding]:
    """The one-year rule, for `customer` starting under `rules` on `start`."""
    line = site.timeline(deciding) if deciding else None
    others = [one for one in site.approved() if one[0] is not deciding]
    for bar in bars_on(site.book, others, customer, rules, start):
        left, lifts = bar.left_on, bar.lifts_on
        passes = _first_request(site, line, rules, lifts)
        asking = "a new application" if rules.start.after == "application" else "approval"
        yield finding(
            BAR,
            f"contract {bar.contract} was left on {left}, before its term was over, so no new "
            f"start is accepted before {lifts}; this one would start on {start}. "
            f"It passes with {asking} from {passes}",
            f"契約 {bar.contract} を期間満了前の {left} に解約しているため、{lifts} より前には"
            f"開始できません（開始予定 {start}）。{passes} 以降の手続きであれば可能です",
            bar.clause,
            passes,
        )


def not_started(contract: Contract, bar: Barred) -> Finding:
    return finding(
        BAR,
        f"{contract.id} would start on {bar.start}, but leaving {bar.contract} on {bar.left_on} "
        f"bars that until {bar.lifts_on}, so the general tariff applies. Review it: keep overrides "
        "the bar, and cancel closes the contract",
        f"契約 {contract.id} の開始日 {bar.start} は、契約 {bar.contract} の解約（{bar.left_on}）による"
        f"制限期間中（{bar.lifts_on} の前日まで）のため、一般料金を適用します。"
        "継続（特認）か解約かを判断してください",
        bar.clause,
    )


def _first_request(site: Site, line: Timeline | None, rules: ContractRules, start: date) -> date:
    """The first day on which asking leads to a start on or after `start`."""
    before = site.schedule.reading(add_months(site.schedule.first_from(start - DAY), -1))
    if rules.start.after == "application":
        return before
    if line is None:
        return before + DAY
    # Once the supply has started, an approval waits for the next reading.
    return max(before, line.supply.first_day) + DAY if line.supply else start


def mid_term(site: Site, rules: ContractRules, term: Term, reading: date) -> Iterator[Finding]:
    if rules.mid_term_change is None or reading >= term.end:
        return
    month = site.schedule.first_from(term.end)
    on_a_reading = site.schedule.reading(month) == term.end
    passes = site.schedule.reading(add_months(month, -1)) + DAY if on_a_reading else None
    yield finding(
        "mid_term_change",
        f"the change would follow the reading of {reading}, and the "
        f"{'minimum period' if term.is_minimum else 'term'} runs to {term.end}. "
        + (f"It passes from {passes}" if passes else "Cancel on that day and apply anew"),
        f"変更日 {reading} は期間の途中です（{term.end} まで）。"
        + (f"{passes} 以降の申込みであれば可能です" if passes else "満了日に解約してください"),
        rules.mid_term_change.clause,
        passes,
    )


def arrears(rules: ContractRules, overdue: int, on: date) -> Iterator[Finding]:
    if rules.arrears and overdue:
        yield finding(
            "arrears",
            f"{overdue:,} yen is past its due date on {on}; it passes from the day that is paid",
            f"{on} 時点で支払期限を過ぎた料金が {overdue:,} 円あります。入金日以降は承諾できます",
            rules.arrears.clause,
        )
