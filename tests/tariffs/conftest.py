import pytest

from support.lines import Shop


@pytest.fixture
def shop(ledger):
    """Whatever a test bills is then explained, replayed, verified and closed."""
    yield (opened := Shop(ledger))
    if opened.issued:
        opened.audit()
