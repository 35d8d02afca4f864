# Where today's code differs from a release, and why. After adding an entry, store the new output:
#
#   make differences
#
# kind: reworded    Only text for people differs. Exit statuses are the same, and CSV, JSON, Parquet,
#                   workbook tables and YAML hold every released column, key and value.
# kind: corrected   The release gave a wrong result.
# kind: added       Something new is shipped, and a listing has a row or a name for it.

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
    reason: The SQL leaves out branches that constants rule out, fails where numpy would, and keeps rows that it rereads.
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
  - cases: [list, stored-validate, stored-seal-again, test-shipped, study-list]
    kind: reworded
    reason: More versions and studies are shipped.
  - cases: [list-csv, stored-hashes]
    kind: added
    reason: More versions are shipped.
  - cases: [run-gsec, run-gsec-folder, run-corpmatrix, run-corpmatrix-workbook, stored-run-gsec, explain-gsec,
            explain-corpmatrix, demo]
    kind: corrected
    reason: A benchmark that is run without a version now runs under the corrections, such as gsec@v2.1.
  - cases: [compare-gsec, run-gsec-versions, stored-publish-on]
    kind: reworded
    reason: A note says that a version has a correction.
  - cases: [check-folder, compare-limit, stored-run-tbcurve]
    kind: reworded
    reason: Rows that a layout expects to leave out give a note, and not a warning.
  - cases: [run-publishers-files, check-publishers-files]
    kind: corrected
    reason: A CD's type of issuer is now read from its download, so the rule on issuers applies.
  - cases: [reconcile, reconcile-workbook]
    kind: reworded
    reason: A section names the patterns in the gaps.
  - cases: [diff-markdown, diff-page, diff-json]
    kind: added
    reason: The book and the STRIPS are downstream too.
  - cases: [doc-cdcurve, run-every-function, run-page]
    kind: reworded
    reason: A description, the notes on a spec's slips, and the order of a legend.
  - cases: [new-own]
    kind: reworded
    reason: A new draft no longer names itself among the other drafts.
  - cases: [diff-cdcurve, doc-cdcurve]
    kind: reworded
    reason: A warning no longer says that a CD deal's yield is the one used, which changes the wording hash.
  - cases: [demo]
    kind: corrected
    reason: The demo has a book, and its first month names a ten-year nodal point.
