format: 1
benchmark: gsec
version: v3.1
corrects: gsec@v3
status: approved
says: The illiquidity factor from any trade against the model yield; approved subject to a parallel run
patches: gsec/patches/corrections.yaml
