"""What printed documents say. adapters/pdf puts it into words and on paper."""
