format: 1
benchmark: gsec
version: v2.1
corrects: gsec@v2
status: in_force
says: Every nodal point gets a proxy, from neighbours that traded on both days
patches: [gsec/patches/corrections.yaml, gsec/patches/dispensations.yaml]
