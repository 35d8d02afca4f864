"""Users' files to a checked `Dataset`."""
