"""What offices call each way to pay."""

from .cells import read_choice

_NAMES = {
    "cash": "現金|げんきん|キャッシュ|集金|現金集金|訪問集金|窓口|窓口現金|持参|来店|来社|店頭|現金書留",
    "transfer": (
        "振込|振込み|振り込み|振り込|お振込|お振込み|ふりこみ|フリコミ|銀行振込|銀行振込み|銀行振り込み"
        "|銀振|口座振込|口座振込み|郵便振込|郵便振込み|郵便振替|郵便払込|郵振|ゆうちょ振込|払込|払込み"
        "|払込票|払込書|振込用紙|納付書|送金|ATM|bank transfer|wire|wire transfer"
    ),
    "debit": (
        "口座振替|口座振替え|口座振り替え|口振|口振り|口座|振替|自振|自動振替|預金口座振替|自動払込"
        "|自動払込み|引落|引落し|引き落し|引き落とし|口座引落|口座引落し|口座引き落とし|自動引落"
        "|自動引落し|自動引き落とし|銀行引落|銀行引落し|銀行引き落とし|コウザフリカエ|direct debit"
    ),
    "card": "カード|クレジットカード|クレジット|クレカ|デビットカード|credit card|credit|debit card",
    "store": "コンビニ|コンビニエンスストア|コンビニ払込|コンビニ払込票|コンビニ振込|CVS|convenience store",
    "other": "その他|そのほか|他|小切手|手形|相殺|電子マネー|スマホ|QR|QRコード|PayPay|cheque|check",
}
_ENDINGS = ("", "払", "払い", "支払", "支払い", "決済", "収納", "入金", "納付")

read_method = read_choice(
    {
        method: "|".join(name + ending for name in names.split("|") for ending in _ENDINGS)
        for method, names in _NAMES.items()
    }
)
