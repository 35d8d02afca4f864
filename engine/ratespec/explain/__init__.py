"""How a value came about, from the operations that made it."""
