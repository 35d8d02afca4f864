"""Running a plan over its days."""
