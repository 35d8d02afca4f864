format: 1
benchmark: cdcurve
version: fbil2026
extends: cdcurve@v2
status: inferred
observed_from: 2026-07-06
upstream: {tbcurve: fbil2026}
says: As inferred from FBIL's values, a missing rate moves with the nearest traded tenor, and the 6M bucket is wider
source: FBIL's published CD rates, over its methodology note on the CD curve (paragraphs) and Nath and Pacheco's paper (sections)
assumption: >-
  FBIL's present document was not available, so both changes are inferred from its published
  rates of 6 to 31 July 2026. Their first day is not known.

changes:
  - replace: rates.fallback.adjacent_move
    with:
      value: previous(rate) + nearest(change(rate))
      says: The previous rate, moved as the nearest traded tenor moved; one side is enough
      assumption: >-
        Inferred. Nearness counts steps along the seven tenors; two equally near give their mean.
        The later levels were never seen to be reached, so they are kept.

  - replace: lists.tenors.6M.to
    with: 255
  - replace: lists.tenors.9M.from
    with: 256

lists:
  tenors:
    assumption: >-
      The edge between 6M and 9M is inferred; any from 225 to 260 days fits about as well. The
      sources give only the 14-day benchmark day, and the others are those of the earlier versions.
