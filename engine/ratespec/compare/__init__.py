"""Two sets of values side by side: two specs, or a spec and official values."""
