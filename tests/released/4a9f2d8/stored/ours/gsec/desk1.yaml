format: 1
benchmark: gsec
version: desk1
extends: gsec@v2
status: approved
effective_from: 2019-02-05
says: A smoother curve

parameters:
  smoothing: 0.03
