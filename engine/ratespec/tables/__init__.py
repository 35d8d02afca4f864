"""Typed tables in memory, and the number rules that numpy and SQL share."""
