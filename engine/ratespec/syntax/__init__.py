"""YAML with line numbers, and the kinds of value that its models are made of."""
