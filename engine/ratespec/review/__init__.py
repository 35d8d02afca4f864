"""Reviewing a methodology: its changes, history, seals, examples and document."""
