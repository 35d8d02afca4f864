format: 1
version: v2
extends: sound.yaml
says: Note: smaller deals count
