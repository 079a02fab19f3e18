"""What an auditor asks for: history, explanation, replay, and proof that the log is intact."""
