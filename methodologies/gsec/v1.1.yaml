format: 1
benchmark: gsec
version: v1.1
corrects: gsec@v1
status: retired
says: A smoothed curve through one bond a year, and a price and yield for every outstanding bond
patches: [gsec/patches/corrections.yaml, gsec/patches/dispensations.yaml]
