"""Expressions: parsed once into a typed tree, then run in numpy or written as SQL."""
