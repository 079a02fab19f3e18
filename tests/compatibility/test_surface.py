"""A program written against a release keeps working in every later one."""

from support.surface import recorded, surface


def test_no_public_command_flag_route_name_or_field_has_gone():
    assert recorded() - surface() == set()


def test_each_new_public_name_is_recorded_on_purpose():
    assert surface() - recorded() == set(), "from tests/, run `python -m support.surface`"
