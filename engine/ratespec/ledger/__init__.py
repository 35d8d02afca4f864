"""The record of what was published: one SQLite file that only grows."""
