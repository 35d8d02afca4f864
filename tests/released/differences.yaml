# Where today's code differs from a release, and why. After adding an entry, store the new output:
#
#   make differences
#
# kind: reworded    Only text for people differs. Exit statuses are the same, and CSV, JSON, Parquet,
#                   workbook tables and YAML hold every released column, key and value.
# kind: corrected   The release gave a wrong result.
#
# 4a9f2d8:
#   - cases: [run-tbcurve, run-cdcurve]
#     kind: reworded
#     reason: The legend now says what an unmarked rate is.

4a9f2d8:
  - cases: [plan-table]
    kind: reworded
    reason: The SQL shown leaves out what nothing uses, and checks a join's matches within the join.
