"""How one value came about, told from the traces of the run that made it."""
