"""Reviewing a methodology: its changes, history, drafts, examples, validation and seals."""
