"""Calendars, bond arithmetic and curve fitting: arrays in and out."""
