"""Specs: YAML with line numbers, its models, inheritance and hashes."""
