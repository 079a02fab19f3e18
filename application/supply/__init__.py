"""Supply points, moves and readings."""
