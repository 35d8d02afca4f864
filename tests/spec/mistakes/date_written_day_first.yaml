format: 1
version: v2
extends: sound.yaml
effective_from: 01/02/2025
