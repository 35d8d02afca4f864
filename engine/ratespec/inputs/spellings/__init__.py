"""The ways in which people write dates, numbers, ratings and words."""
