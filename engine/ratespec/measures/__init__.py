"""What several products measure: gaps between values, their statistics, and auction results."""
