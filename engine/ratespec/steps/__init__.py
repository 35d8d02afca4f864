"""One file for each kind of step: its YAML model, its sentence, and the operation it becomes."""
