format: 1
version: v2
extends: tbcurve@v9
