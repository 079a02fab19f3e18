"""What a pricing manager asks: the month's prices, the best plan, and what a revision would do."""
