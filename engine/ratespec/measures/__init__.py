"""What compare, study and sweep all measure: gaps, their statistics, and auction results."""
