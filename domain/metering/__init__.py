"""Supply points, their meters, and the periods that readings divide a supply into."""
