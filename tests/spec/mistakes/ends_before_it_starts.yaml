format: 1
version: v2
extends: sound.yaml
effective_from: 2025-02-01
effective_to: 2025-01-01
