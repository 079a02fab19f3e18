import pytest

from support import deposits


@pytest.fixture
def load(ledger, tmp_path):
    return deposits.importing(ledger, tmp_path)


@pytest.fixture
def home(desk):
    """Bills a home at Chuen on 2025-05-10. It has 20 days at the early price, to 30 May."""
    deposits.take_payments(desk, "chuen")

    def billed(customer="C", kana="かくう たろう", usage=30):
        desk.do("register_customer", customer=customer, name="架空", kana=kana)
        desk.new_supply("chuen/general", "2025-04-11", point=f"P{customer}", customer=customer)
        desk.read("2025-05-10", 100 + usage, f"P{customer}")
        return desk.bill("2025-05-10", f"P{customer}")["documents"][0]

    return billed
