"""Companies, their tariffs and the posted figures, and what they would cost."""
