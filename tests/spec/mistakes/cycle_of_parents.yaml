format: 1
version: v2
extends: cycle_of_parents.yaml
