"""Dates, numbers, tenors, ratings, names, headers and keys, read from text."""
