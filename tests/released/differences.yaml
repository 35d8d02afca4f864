# Where today's code differs from a release, and why. After adding an entry, store the new output:
#
#   make differences
#
# kind: reworded    Only text for people differs. Exit statuses are the same, and CSV, JSON, Parquet,
#                   workbook tables and YAML hold every released column, key and value.
# kind: corrected   The release gave a wrong result.

4a9f2d8:
  - cases: [stored-validate, stored-validate-named, stored-publish-on, stored-restate, validate-unsealed, stored-seal-again]
    kind: reworded
    reason: A folder's aliases and layouts are sealed too, and a note says when they are not.
  - cases: [list-csv, history, history-json, stored-hashes]
    kind: reworded
    reason: There is a new last column, `corrects`.
  - cases: [diff-page]
    kind: corrected
    reason: An alias can move a number, so it is no longer listed as wording.
  - cases: [seal]
    kind: corrected
    reason: A version whose examples fail is refused.
  - cases: [compare-cdcurve]
    kind: corrected
    reason: A change that a later change needs was said to change no value. The two are now one part.
  - cases: [plan-table]
    kind: reworded
    reason: The SQL leaves out branches that constants rule out, and fails where numpy would.
  - cases: [compare-folder, demo, reconcile, run-gsec-folder, run-markdown]
    kind: reworded
    reason: A report no longer names flags, since it may be read far from the command line.
  - cases: [explain-gsec, explain-corpmatrix, stored-explain-gsec]
    kind: reworded
    reason: A long explanation prints a summary. `--full` prints the rest, and the JSON is whole.
  - cases: [check-bad-rows, run-refuses-bad-rows]
    kind: reworded
    reason: The remedy for a bad row names `--skip-bad-rows`.
  - cases: [stored-seal-holds]
    kind: reworded
    reason: An included file is no longer called a part.
  - cases: [check-folder, compare-limit, run-gsec-versions, run-publishers-files, stored-run-gsec, stored-run-tbcurve]
    kind: reworded
    reason: A download's rows that another table takes are no longer reported as left out.
  - cases: [check-publishers-files]
    kind: reworded
    reason: NSE's security master now gives `has_option`, and finds AT1 bonds by their description too.
