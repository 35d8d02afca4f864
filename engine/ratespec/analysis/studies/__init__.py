"""The analyses by which a methodology is chosen and defended."""
