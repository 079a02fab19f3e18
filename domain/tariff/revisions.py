"""Rules of this product that changed after bills had been issued under them.

A ledger that is older than a change records the day it was upgraded (`RulesRevised`). Before that
event the rulebook keeps the old rule, so an old document still replays and explains as issued.
"""

from typing import Literal, get_args

from ..values import Text

Revision = Literal[
    "late_issue",
    "start_in_bar",
    "succession_order",
    "month_of_use",
    "tax_change",
    "long_period",
    "exchange_day",
    "estimate_day",
    "usage_holds",
]
REVISIONS: tuple[Revision, ...] = get_args(Revision)

# Those that can change what a period costs, in words for staff and for the customer.
REPRICING: dict[Revision, Text] = {
    "start_in_bar": Text(
        en="a plan does not start inside a one-year bar",
        ja="再申込みの制限期間中は選択約款を適用しない",
    ),
    "succession_order": Text(
        en="a succession moves a supply that was entered after it",
        ja="開栓の登録より前の承継も請求先に反映する",
    ),
    "month_of_use": Text(
        en="the season goes by the month of use",
        ja="季節は使用月で判定する",
    ),
    "tax_change": Text(
        en="a continuing supply keeps the old tax rate for one period",
        ja="税率改定後の最初の料金は旧税率とする",
    ),
    "long_period": Text(
        en="a long period is prorated unless the company alone made it long",
        ja="長い期間は、事業者の都合だけによる場合を除き日割計算する",
    ),
    "exchange_day": Text(
        en="a reading on the day of an exchange belongs to the nearer meter",
        ja="交換日の指示数は値の近いメーターのものとする",
    ),
    "estimate_day": Text(
        en="an estimate gives way to a reading of the same day",
        ja="同じ日の指示数を推定より優先する",
    ),
}
