format: 1
version: v2
extends: sound.yaml
efective_from: 2025-01-01
