format: 2
version: v2
extends: sound.yaml
