"""Run a grid of parameter values, and rank the variants."""
