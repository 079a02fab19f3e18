"""One line for each kind of event, in English and Japanese."""

from typing import Any

from ...domain.events import Event
from ...domain.values import Language, Text

# Filled from the event, as `e`.
_LINES: dict[str, tuple[str, str]] = {
    "reversed": ("Reversed event {e.position}", "イベント {e.position} を取消"),
    "company.added": ("Added {e.definition.company}", "事業者 {e.definition.company} を登録"),
    "company.settings_changed": ("Changed settings: {changes}", "設定を変更: {changes}"),
    "calendar.closing_days_posted": ("Posted closing days", "休日を登録"),
    "calendar.reading_day_moved": (
        "Moved reading day {e.reading_day} of {e.month} to {e.on}",
        "{e.month} の検針日（{e.reading_day} 日）を {e.on} に変更",
    ),
    "tariff.added": ("Added a version of {e.version.plan}", "{e.version.plan} の約款を登録"),
    "tariff.amendment_announced": (
        "Announced a change to {e.plan} from {e.effective}",
        "{e.plan} の変更を周知（{e.effective} 実施）",
    ),
    "fuel.prices_posted": (
        "Fuel prices to {e.window_end}: {prices}",
        "{e.window_end} までの平均原料価格: {prices}",
    ),
    "fuel.imports_posted": (
        "{e.fuel} imports of {e.month}: {e.tonnes:,} t, {e.yen:,} yen",
        "{e.month} の {e.fuel} 輸入: {e.tonnes:,} t、{e.yen:,} 円",
    ),
    "subsidy.posted": ("Subsidy: {amounts}", "値引き単価: {amounts}"),
    "tax.rate_posted": ("Tax rate {e.rate}", "消費税率 {e.rate}"),
    "rules.revised": ("Upgraded to revised billing rules", "改定後の計算規則に更新"),
    "supply_point.registered": ("Registered {e.supply_point}", "供給地点 {e.supply_point} を登録"),
    "supply_point.amended": ("Amended the supply point", "供給地点の情報を変更"),
    "supply.started": (
        "{e.customer} moved in, at {e.reading}",
        "開栓 {e.customer}、指示数 {e.reading}",
    ),
    "supply.carried_over": (
        "Carried over {e.customer}, at {e.reading}",
        "{e.customer} を移行、指示数 {e.reading}",
    ),
    "supply.transferred": ("Supply passed to {e.customer}", "供給の名義を {e.customer} に変更"),
    "supply.ended": ("Moved out, at {e.reading}", "閉栓、指示数 {e.reading}"),
    "meter.read": ("Reading for {e.month}: {e.reading}", "{e.month} 分の検針: {e.reading}"),
    "meter.estimated": ("No access; {e.month} estimated", "不在のため {e.month} 分を推定"),
    "meter.read_between": ("Reading at cancellation: {e.reading}", "解約日の検針: {e.reading}"),
    "meter.exchanged": (
        "Meter exchanged: {e.old_reading} → {e.new_reading}",
        "メーター交換: {e.old_reading} → {e.new_reading}",
    ),
    "meter.reading_corrected": ("Reading corrected to {e.reading}", "指示数を {e.reading} に訂正"),
    "contract.applied": ("Applied for {e.plan}", "{e.plan} の申込み"),
    "contract.approved": ("Approved{waived}", "承諾{waived}"),
    "contract.rejected": ("Rejected", "不承諾"),
    "contract.withdrawn": ("Withdrawn", "申込みの取下げ"),
    "contract.type_changed": ("Change to {e.plan}{waived}", "{e.plan} へ種別変更{waived}"),
    "contract.capacity_changed": (
        "Capacity {e.capacity} m³ from the next renewal",
        "次回更新から契約使用可能量 {e.capacity} m³",
    ),
    "contract.renewed": ("Renewed to {e.term_month}", "更新（{e.term_month} まで）"),
    "contract.renewal_voided": (
        "Renewal to {e.term_month} voided",
        "{e.term_month} までの更新は無効",
    ),
    "contract.renewal_declined": ("The {by} objected to renewal", "{by}が更新に異議"),
    "contract.cancelled": ("Cancelled", "解約"),
    "contract.inspected": ("Inspection: {result}{effect}", "設置確認: {result}{effect}"),
    "contract.equipment_removed": (
        "Equipment removed, reported on {e.reported_on}{effect}",
        "機器の撤去（{e.reported_on} 連絡）{effect}",
    ),
    "contract.condition_lapsed": (
        "A condition lapsed, reported on {e.reported_on}{effect}",
        "適用条件の喪失（{e.reported_on} 連絡）{effect}",
    ),
    "contract.succeeded": ("Passed to {e.customer}", "{e.customer} が承継"),
    "contract.meters_merged": ("Meters merged", "メーターを統合"),
    "contract.reviewed": ("Staff decided to {decision}", "担当者の判断: {decision}"),
    "billing.invoice_issued": (
        "Invoice {e.number} to {e.bill.period_end}: {e.bill.usage} m³, {e.bill.total:,} yen",
        "請求 {e.number}（{e.bill.period_end} まで）: {e.bill.usage} m³、{e.bill.total:,} 円",
    ),
    "billing.correction_issued": (
        "Correction {e.number} to {e.invoice}: {e.total:+,} yen",
        "{e.invoice} の訂正 {e.number}: {e.total:+,} 円",
    ),
    "billing.holds_changed": ("Bills held: {holds}", "保留中の請求: {holds}"),
    "billing.hold_released": (
        "Released {e.usage} m³ to {e.period_end}",
        "保留を解除（{e.period_end} まで、{e.usage} m³）",
    ),
    "customer.registered": ("Registered {e.customer}", "お客さま {e.customer} を登録"),
    "customer.details_changed": ("Changed {fields}", "お客さま情報を変更: {fields}"),
    "customer.erased": ("Personal data erased", "個人情報を消去"),
    "account.balance_opened": ("Opening balance {e.amount:,} yen", "移行残高 {e.amount:,} 円"),
    "account.payment_recorded": ("Paid {e.amount:,} yen", "入金 {e.amount:,} 円"),
    "account.payment_bounced": (
        "Payment of {e.amount:,} yen (event {e.payment}) bounced",
        "入金 {e.amount:,} 円（イベント {e.payment}）が返却",
    ),
    "account.invoice_credited": (
        "Credit note on {e.invoice}: {e.amount:,} yen",
        "{e.invoice} を {e.amount:,} 円減額",
    ),
    "account.deadline_extended": (
        "Deadline of {e.invoice} extended to {e.until}",
        "{e.invoice} の期限を {e.until} まで延長",
    ),
    "account.late_charge_noticed": (
        "Notice {e.number} of late charges: {e.amount_due:,} yen",
        "遅収加算額のお知らせ {e.number}: {e.amount_due:,} 円",
    ),
    "account.balance_restated": (
        "The upgrade moved the balance from {e.was:,} to {e.now:,} yen",
        "更新により残高を {e.was:,} 円から {e.now:,} 円に修正",
    ),
    "debit.asked": (
        "Debit of {e.amount:,} yen on {e.debit_on} requested in {e.request}",
        "{e.debit_on} に {e.amount:,} 円の振替を依頼（{e.request}）",
    ),
    "debit.withdrawn": ("Debit of {e.request} withdrawn", "{e.request} の振替を取下げ"),
    "office.close_kept": ("Kept the figures of {e.month}", "{e.month} の締めの数値を保存"),
    "account.refunded": ("Refunded {e.amount:,} yen", "返金 {e.amount:,} 円"),
    "account.written_off": ("Wrote off {e.amount:,} yen", "償却 {e.amount:,} 円"),
    "account.reminded": (
        "Reminded of {e.overdue:,} yen by {method}",
        "督促（{method}）{e.overdue:,} 円",
    ),
    "debit.mandate_set": ("Set the account for direct debit", "振替口座を登録"),
    "debit.mandate_ended": ("Ended direct debit", "口座振替を解約"),
    "debit.failed": (
        "Debit of {e.amount:,} yen failed: {reason}",
        "振替不能 {e.amount:,} 円（{reason}）",
    ),
    "debit.consignor_set": ("Set consignor {e.code}", "委託者 {e.code} を登録"),
    "debit.requested": (
        "Request {e.request} for {e.debit_on}: {e.count:,} debits, {e.total:,} yen",
        "振替依頼 {e.request}（{e.debit_on}）: {e.count:,} 件、{e.total:,} 円",
    ),
    "debit.listed": ("Listed debits of {e.request}", "振替依頼 {e.request} の明細"),
    "debit.failures_retried": (
        "Failed debits requested again in {e.request}",
        "振替不能分を {e.request} で再請求",
    ),
    "debit.request_cancelled": ("Cancelled request {e.request}", "振替依頼 {e.request} を取消"),
    "debit.result_received": (
        "Result {e.name} of {e.request}: {e.collected_total:,} yen collected",
        "{e.request} の振替結果 {e.name}: 振替済み {e.collected_total:,} 円",
    ),
    "debit.failures_carried": (
        "Failed debits unpaid after {e.request}",
        "{e.request} の後に残る振替不能分",
    ),
    "debit.request_closed": ("Closed request {e.request}", "振替依頼 {e.request} の消込を完了"),
    "office.month_closed": (
        "Closed {e.month} with receivables of {e.closing:,} yen",
        "{e.month} を締め、売掛金 {e.closing:,} 円",
    ),
    "office.file_imported": (
        "Imported {e.name}: {e.stored:,} {e.kind}",
        "{e.name} を取込（{e.kind}、{e.stored:,} 件）",
    ),
}

WORDS: dict[str, Text] = {
    code: Text(en=en, ja=ja)
    for code, en, ja in [
        ("confirmed", "confirmed", "設置を確認"),
        ("not_installed", "not installed", "未設置"),
        ("entry_refused", "entry refused", "立入り拒否"),
        ("no_access", "no access", "不在・正当な事由"),
        ("cancelled", "; deemed cancelled", "、解約とみなす"),
        ("review", "; for staff to decide", "、担当者の判断待ち"),
        ("none", "", ""),
        ("keep", "keep the contract", "契約を継続"),
        ("cancel", "cancel", "解約"),
        ("customer", "customer", "お客さま"),
        ("company", "company", "事業者"),
        ("letter", "letter", "書面"),
        ("telephone", "telephone", "電話"),
        ("visit", "visit", "訪問"),
        ("email", "email", "メール"),
        ("no_funds", "no funds", "資金不足"),
        ("no_account", "no such account", "取引なし"),
        ("stopped_by_depositor", "stopped by the depositor", "預金者の都合による停止"),
        ("no_mandate", "the bank has no mandate", "振替依頼書なし"),
        ("stopped_by_biller", "stopped by the company", "委託者の都合による停止"),
        ("other", "another reason", "その他"),
    ]
}


_WAIVED = {
    "reapplication_bar": "再申込みの制限",
    "mid_term_change": "期間途中の変更",
    "arrears": "料金の滞納",
}


def summary(event: Event) -> Text:
    en, ja = _LINES[event.topic]
    return Text(en=_fill(en, event, "en"), ja=_fill(ja, event, "ja"))


def _fill(line: str, event: Event, language: Language) -> str:
    fields: dict[str, Any] = vars(event)
    words = {name: WORDS[code].to(language) for name, code in fields.items() if _is_word(code)}
    for name in ("changes", "prices", "amounts"):
        if name in fields:
            words[name] = ", ".join(f"{key} {value}" for key, value in fields[name].items())
    words["fields"] = ", ".join(fields.get("fields", ()))
    words["holds"] = ", ".join(f"{h.period_end} {h.code}" for h in fields.get("holds", ())) or "0"
    codes: list[str] = [found.code for found in fields.get("overridden", ())]
    named = "、".join(_WAIVED.get(code, code) for code in codes)
    waived = Text(en=f", overriding {', '.join(codes)}", ja=f"（特認: {named}）")
    words["waived"] = waived.to(language) if codes else ""
    return line.format(e=event, **{name: words[name] for name in words if f"{{{name}}}" in line})


def _is_word(value: object) -> bool:
    return isinstance(value, str) and value in WORDS
