"""Dates, numbers, tenors, ratings, headers and keys, read from text."""
