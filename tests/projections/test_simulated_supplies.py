from collections import Counter

from yakkan.application import Ledger
from yakkan.made_up.simulate import Population, simulate
from yakkan.projections import meters, queue


def test_a_few_made_up_supplies_have_each_upheaval_and_the_rest_keep_their_checkpoints(
    tmp_path, clock
):
    with Ledger.create(tmp_path / "ledger.db", samples=True, clock=clock) as ledger:
        simulate(ledger, Population(supply_points=400, months=2))
        assert ledger.bill().held == 0
        with ledger.runtime.reading() as reader:
            topics = Counter(entry.event.topic for entry in reader.tx.log.page(0, 10**6))
            assert queue.VIEW.count(reader.tx, queue.c.checkpoint.is_not(None)) > 390
            assert all(row.number and row.expires for row in meters.VIEW.where(reader.tx))
        rare = "supply.stopped supply.resumed supply.transferred meter.added meter.error_found meter.crossed"
        assert all(0 < topics[topic] < 5 for topic in rare.split()), topics
        assert topics["supply.started"] == 401
        assert (ledger.replay().found, ledger.verify().faults) == ((), ())
