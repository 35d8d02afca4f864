format: 1
benchmark: gsec
version: fbil2026
extends: gsec@v2.1
status: inferred
observed_from: 2025-11-03
upstream: {tbcurve: fbil2026}
says: FBIL's present practice as inferred, with liquid bonds and the T-bill curve as inputs, average yields, and STRIPS
source: FBIL's published values and reports of its method, over FIMMDA's Note on Cubic Spline Valuation Methodology
assumption: >-
  FBIL's present document was not available. A rule marked "reported" is a third party's account of it, and one
  marked "inferred" was worked out from its published values. Their first day is not known. Other rules are v2.1's.

patches:
  - gsec/patches/liquid_inputs.yaml    # which bonds and bills the curve is fitted to
  - gsec/patches/average_yields.yaml   # a bond's traded yield
  - gsec/patches/tenor_spline.yaml     # the fit
  - gsec/patches/near_maturity.yaml    # bonds that set no illiquidity factor
include: [gsec/parts/strips.yaml]
