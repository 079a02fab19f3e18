def test_a_fuel_price_that_has_lost_a_digit_is_posted_with_a_warning(desk):
    (warning,) = desk.do("post_fuel_prices", window_end="2026-04", lng=95_000, lpg=9_200)[
        "warnings"
    ]
    assert "lpg 9,200" in warning["en"]
    assert "100,000" in warning["en"]
