"""A stand-in for a bank, written from the Zengin layout and not from the product's. All made up."""

ACCOUNT = {
    "bank_code": "9990",
    "branch_code": "012",
    "account_type": "ordinary",
    "account_number": "7654321",
    "holder": "カクウ　タロウ",
}
CONSIGNOR = ACCOUNT | {"code": "12345", "account_number": "1111111", "holder": "カ）ミホンガス"}


def records(content):
    return content.split(b"\r\n")[:-1]


def amounts(content):
    return [int(record[80:90]) for record in records(content)[1:-2]]


def new_codes(content):
    return b"".join(record[90:91] for record in records(content)[1:-2]).decode()


def answered(header, data, end=b"\r\n"):
    """A result file with the right trailer for these data records."""
    paid = [int(record[80:90]) for record in data if record[111:112] == b"0"]
    failed = [int(record[80:90]) for record in data if record[111:112] != b"0"]
    trailer = b"8" + b"".join(
        b"%06d%012d" % (len(part), sum(part)) for part in (paid + failed, paid, failed)
    )
    return b"".join(r + end for r in (header, *data, trailer.ljust(120), b"9".ljust(120)))


def answer(request, codes=""):
    """`codes` has a result code for each debit in turn. The rest are collected."""
    header, *data, _, _ = records(request)
    given = zip(data, codes.ljust(len(data), "0"), strict=True)
    return answered(header, [r[:111] + code.encode() + r[112:] for r, code in given])


def debit_customer(desk, name, plan="ota/general", usage=20):
    """Has a mandate, and a bill for 11 April to 10 May 2025 at a supply point of the same name."""
    company = plan.partition("/")[0]
    desk.do("set_consignor", company=company, **CONSIGNOR)
    desk.new_supply(plan, "2025-04-11", point=name, customer=name, contract=name)
    desk.do("set_mandate", customer=name, company=company, on="2025-04-11", **ACCOUNT)
    desk.read("2025-05-10", 100 + usage, point=name)
    return desk.bill("2025-05-10", point=name)["documents"][0]
