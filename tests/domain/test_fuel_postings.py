from support.money import OTA, billed


def test_a_fuel_price_that_has_lost_a_digit_is_posted_with_a_warning(desk):
    (warning,) = desk.do("post_fuel_prices", window_end="2026-04", lng=95_000, lpg=9_200)[
        "warnings"
    ]
    assert "lpg 9,200" in warning["en"]
    assert "100,000" in warning["en"]


def test_with_no_window_before_it_a_price_is_held_against_the_one_it_replaces(desk):
    desk.do("post_fuel_prices", window_end="2026-06", lng=90_000)
    leap, _ = desk.do("post_fuel_prices", window_end="2026-06", lng=9_000)["warnings"]
    assert "lng 9,000 is far from the 90,000" in leap["en"]


def test_a_figure_for_a_month_already_billed_says_how_many_invoices_it_reaches(desk):
    billed(desk, OTA, 30, 30)
    for command, fields in (
        ("post_subsidy", {"month": "2025-06", "amount": 18}),
        ("post_fuel_prices", {"window_end": "2025-02", "lng": 91_000}),
    ):
        assert "1 issued invoice" in desk.do(command, **fields)["warnings"][-1]["en"]
    assert not desk.do("post_subsidy", month="2025-07", amount=18)["warnings"]
