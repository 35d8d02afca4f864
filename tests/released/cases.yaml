# What is run, with a release's code to record it and with today's code to check it.
# All data is synthetic. Add cases freely, but never edit one, or an input, that has been recorded.
#
# A case is a step or a list of steps. It starts in a new folder with a copy of each folder that it
# names: one under inputs/, one of `folders` below, or `stored`, which the release wrote. A step is:
#
#   ARGUMENTS                          a ratespec command that exits with 0; <FILE is that file's text
#   {run: ARGUMENTS, exits: N}         the same, with another status. It may also have:
#       env: {NAME: VALUE}               environment variables
#       digest: [GLOB], unread: [GLOB]   files kept only as a hash, or only as a name
#   {python: CODE}                     a program, with `ratespec` imported. What it prints is JSON,
#                                        unless it has `prints: text`
#   {copy: PATH, to: PATH}
#   {edit: FILE, old: TEXT, new: TEXT}
#   {commit: FOLDER, by: ROLE, at: TIME, message: TEXT}
#   {keep: PATTERN, in: FILE}          saves the pattern's group from what the last command printed

folders:  # from tests/cases
  money: version-switch
  thin: thin-money-market  # enough rows to be run in SQL
  gsecs: gsec-proxy
  bonds: corporate-matrix
  cd-fallbacks: cd-fallback-table
  cd-t-plus-1: cd-t-plus-1
  five-deals: weighted-average-rate

# Run once, by the release. What this leaves in stored/ is kept with the recording.
stored:
  - {copy: ours, to: stored/ours}
  - seal stored/ours
  # Opening history, an upstream's published_ values, and the owner's layout and aliases.
  - publish cdcurve --data blotter --date 2019-01-31 --ledger stored/rates.ledger --methodologies stored/ours
  # An NDS-OM download read through the shipped layout, across a change to the owner's version.
  - publish tbcurve --data nds-om --from 2019-02-01 --to 2019-02-05 --ledger stored/rates.ledger --methodologies stored/ours
  - {keep: 'head (\w+)', in: stored/early-head}
  - publish cdcurve --data blotter --from 2019-02-01 --to 2019-02-05 --ledger stored/rates.ledger --methodologies stored/ours
  - publish gsec --data nds-om --from 2019-02-01 --to 2019-02-05 --ledger stored/rates.ledger --methodologies stored/ours
  - publish corpmatrix --data bonds --date 2019-02-01 --ledger stored/rates.ledger --methodologies stored/ours
  - publish overnight --data loans --from 2019-02-01 --to 2019-02-05 --ledger stored/rates.ledger --methodologies stored/ours --by operator
  - show overnight --ledger stored/rates.ledger --revisions --format csv
  - {keep: '(\d{4}-\d\d-\d\dT[^,]+)', in: stored/before-corrections}
  - override tbcurve --date 2019-02-05 --key 9M --value 6.66 --reason "Two quotes" --approver reviewer --ledger stored/rates.ledger
  - restate tbcurve --date 2019-02-04 --data nds-om-corrected --reason "A deal was cancelled" --ledger stored/rates.ledger --methodologies stored/ours

cases:
  # What a release stored. Not even a correction may change the status of a case named stored-*.
  stored-validate-named: validate --strict --methodologies stored/ours tbcurve@desk1 stored/ours/overnight/v1.yaml
  stored-validate: {run: validate --strict, env: {RATESPEC_METHODOLOGIES: stored/ours}}
  stored-seal-again: seal stored/ours
  stored-seal-holds:
    - {edit: stored/ours/parts/loans.yaml, old: "value: 5,", new: "value: 6,"}
    - {run: validate overnight --methodologies stored/ours, exits: 1}
  stored-hashes:
    - history tbcurve --methodologies stored/ours --format csv
    - history overnight --methodologies stored/ours --format csv
  stored-examples: test overnight tbcurve@desk1 --methodologies stored/ours
  stored-run-tbcurve: run tbcurve --data nds-om --methodologies stored/ours --format csv
  stored-run-cdcurve: run cdcurve --data blotter --methodologies stored/ours --format csv
  stored-run-gsec: run gsec --data nds-om --methodologies stored/ours --format csv
  stored-run-overnight: run overnight --data loans --methodologies stored/ours --format csv
  stored-verify:
    - verify --ledger stored/rates.ledger
    - verify --ledger stored/rates.ledger --head <stored/early-head
  stored-replay: replay --ledger stored/rates.ledger
  stored-replay-some:
    - replay tbcurve --ledger stored/rates.ledger --date 2019-02-04 --format csv
    - replay overnight --ledger stored/rates.ledger --from 2019-02-04 --to 2019-02-05 --format json
  stored-show: show tbcurve --ledger stored/rates.ledger
  stored-show-values:
    - show tbcurve --ledger stored/rates.ledger --format csv
    - show cdcurve --ledger stored/rates.ledger --format csv
    - show overnight --ledger stored/rates.ledger --format json
    - show gsec --ledger stored/rates.ledger --format csv
    - show gsec --ledger stored/rates.ledger --table curve --date 2019-02-05 --format csv
    - show corpmatrix --ledger stored/rates.ledger --table spreads --format csv
  stored-show-revisions: show tbcurve --ledger stored/rates.ledger --revisions --from 2019-02-04 --to 2019-02-05 --format csv
  stored-show-as-of: show tbcurve --ledger stored/rates.ledger --from 2019-02-04 --as-of <stored/before-corrections --format csv
  stored-show-files:
    - show cdcurve --ledger stored/rates.ledger --date 2019-02-05 --out shown.xlsx
    - show overnight --ledger stored/rates.ledger --out shown.parquet
  stored-explain-download: explain tbcurve --ledger stored/rates.ledger --date 2019-02-01 --key 3M
  stored-explain-restated: explain tbcurve --ledger stored/rates.ledger --date 2019-02-04 --key 3M
  stored-explain-override: explain tbcurve --ledger stored/rates.ledger --date 2019-02-05 --key 9M
  stored-explain-cdcurve: explain cdcurve --ledger stored/rates.ledger --date 2019-01-31 --key 1M
  stored-explain-gsec: explain gsec --ledger stored/rates.ledger --date 2019-02-05 --key IN0020900009
  stored-explain-json: explain overnight --ledger stored/rates.ledger --date 2019-02-05 --format json
  stored-publish-on:
    - publish tbcurve --data nds-om-next --date 2019-02-06 --ledger stored/rates.ledger --methodologies stored/ours --format csv
    - publish cdcurve --data blotter-next --date 2019-02-06 --ledger stored/rates.ledger --methodologies stored/ours --format csv
    - publish gsec --data nds-om-next --date 2019-02-06 --ledger stored/rates.ledger --methodologies stored/ours --format csv
    - publish overnight --data loans-next --date 2019-02-06 --ledger stored/rates.ledger --methodologies stored/ours --format json
    - verify --ledger stored/rates.ledger --head <stored/early-head
    - replay tbcurve --ledger stored/rates.ledger --date 2019-02-06
  stored-publish-again: publish tbcurve --data nds-om --date 2019-02-01 --ledger stored/rates.ledger --methodologies stored/ours
  stored-override: override gsec --date 2019-02-05 --key IN0020900008 --value 7.55% --reason "A dealer's quote" --approver reviewer --ledger stored/rates.ledger
  stored-restate:
    - restate tbcurve --date 2019-02-05 --overrides keep --reason "Follows the day before" --ledger stored/rates.ledger --methodologies stored/ours --format csv
    - restate cdcurve --from 2019-02-04 --to 2019-02-05 --reason "Follows tbcurve" --ledger stored/rates.ledger --methodologies stored/ours
    - show cdcurve --ledger stored/rates.ledger --from 2019-02-04 --format csv

  # run
  run-tbcurve: run tbcurve --data money
  run-tbcurve-sql: run tbcurve@v1 --data thin --format csv
  run-cdcurve: run cdcurve --data money --from 2018-06-28 --to 2018-07-03
  run-cdcurve-csv: run cdcurve --data money --format csv
  run-json: run tbcurve --data five-deals --format json
  run-cdcurve-sql:
    - run cdcurve@v1 --data thin --format csv
    - run cdcurve@v2 --data thin --format csv
  run-cdcurve-given-values: run cdcurve@v2 --data cd-fallbacks --format csv
  run-cdcurve-working-table: run cdcurve@v2 --data cd-t-plus-1 --table deals --format csv
  run-gsec: run gsec --data gsecs --date 2016-02-16
  run-gsec-versions:
    - run gsec@v1 --data gsecs --from 2016-02-10 --format csv
    - run gsec@v3 --data nds-om --format csv
  run-gsec-folder: run gsec --data nds-om --input gsec_quotes=quotes/gsec_quotes.csv --date 2019-02-04 --out results
  run-corpmatrix: run corpmatrix --data bonds --date 2019-02-06
  run-corpmatrix-workbook: run corpmatrix --data bonds --input published_gsec_curve=official/par_yields.csv --date 2019-02-05 --out matrix.xlsx
  run-what-if: run tbcurve --data money --set min_trades=5 --set weighting=WAR1 --from 2018-07-09 --format csv
  run-table-files:
    - run tbcurve --data five-deals --out rates.csv
    - run tbcurve --data five-deals --out rates.json
    - run tbcurve --data five-deals --out rates.parquet
  run-workbook: run cdcurve --data money --from 2018-06-29 --to 2018-07-02 --out rates.xlsx
  run-page: run cdcurve --data money --from 2018-06-29 --to 2018-07-02 --out rates.html
  run-markdown: run tbcurve --data money --from 2018-07-09 --set min_trades=5 --out rates.md
  run-trail: run tbcurve --data money --date 2018-07-02 --trail trail.csv --format csv
  run-trail-formats:
    - run ours/overnight/v1.yaml --data loans --trail trail.json
    - run ours/overnight/v1.yaml --data loans --trail trail.parquet
  run-strict: {run: run tbcurve --data five-deals --strict --format csv, exits: 1}
  run-every-function:
    - run sampler@v1 --methodologies language --data loans --table scalars --format csv
    - run sampler@v1 --methodologies language --data loans --table groups --format csv
    - run sampler@v1 --methodologies language --data loans --table neighbours --format csv
    - run sampler@v1 --methodologies language --data loans --table bonds --format csv
  run-file-formats:
    - run tbcurve --input tbill_trades=formats/semicolons.csv --date-order mdy --decimal , --table traded_rates --format csv
    - run tbcurve --input tbill_trades=formats/cyrillic.csv --encoding cp1251 --table deals --format csv
    - run tbcurve --input tbill_trades=formats/records.json --table traded_rates --format csv
    - run tbcurve --input tbill_trades=formats/page.xls --table traded_rates --format csv
    - run tbcurve --input tbill_trades=formats/workbook.xlsx --table traded_rates --format csv
    - run tbcurve --input tbill_trades=formats/typed.parquet --table traded_rates --format csv
  run-publishers-files:
    - run tbcurve --data publishers --format csv
    - run cdcurve@v1 --data publishers --table deals --format csv
  run-refuses-bad-rows: {run: run tbcurve --data bad, exits: 2}
  run-refuses-names:
    - {run: run tbcurv --data money, exits: 2}
    - {run: run tbcurve --data money --set min_trade=5, exits: 2}
    - {run: run tbcurve --data money --table rate, exits: 2}
  run-refuses-usage:
    - {run: run tbcurve --data money --from 2018-07-03 --to 2018-07-02, exits: 2}
    - {run: run tbcurve --data money --date 02/07/2018, exits: 2}
  run-keeps-inputs: {run: run tbcurve --data five-deals --out five-deals/tbill_trades.csv, exits: 2}

  # check, explain
  check-benchmark: check cdcurve --data cd-t-plus-1
  check-folder: check nds-om
  check-publishers-files: check publishers
  check-own-layout: check cdcurve --data blotter --methodologies ours
  check-bad-rows: {run: check tbcurve --data bad, exits: 1}
  explain-tbcurve: explain tbcurve --data five-deals --date 2017-09-18 --key 14D
  explain-json: explain tbcurve --data five-deals --date 2017-09-18 --key 14D --set weighting=WAR2 --format json
  explain-cdcurve: explain cdcurve@v2 --data cd-fallbacks --date 2017-09-20 --key "3 months"
  explain-gsec: explain gsec --data gsecs --date 2016-02-16 --key GS2018 --table inputs
  explain-corpmatrix: explain corpmatrix --data bonds --date 2019-02-04 --key psu,AAA --key tenor_years=5
  explain-refuses-key: {run: explain tbcurve --data five-deals --date 2017-09-18 --key 5M, exits: 2}

  # Specs
  version: --version
  list: list --methodologies ours
  list-csv: list --format csv
  plan-table: plan tbcurve --table traded_rates --set min_trades=5
  plan-own: plan overnight --methodologies ours
  validate-unsealed:
    - validate overnight --methodologies ours
    - {run: validate overnight --methodologies ours --strict, exits: 1}
  validate-mistake: {run: validate mistaken/tbcurve/slips.yaml, exits: 1}
  test-shipped: test tbcurve cdcurve@v2
  test-failure:
    - {edit: ours/overnight/v1.examples.yaml, old: "rate: 6.40", new: "rate: 6.30"}
    - {run: test overnight --methodologies ours, exits: 1}
  doc-cdcurve: doc cdcurve@v2
  doc-files:
    - doc overnight --methodologies ours --out method.md
    - doc overnight --methodologies ours --set percentile=25 --out method.html
  new:
    - {run: new tbcurve@v1 --name trial, unread: ["*.schema.json"]}
    - validate methodologies/tbcurve/trial.yaml
  new-own: {run: new overnight --methodologies ours, unread: ["*.schema.json"]}
  seal: seal ours

  # Review
  diff-cdcurve: diff cdcurve@v1 cdcurve@v2
  diff-json: diff gsec@v1 gsec@v2 --format json
  diff-markdown: diff gsec@v2 gsec@v3 --format markdown
  diff-page: diff tbcurve@v1 tbcurve@desk1 --methodologies ours --out changes.html
  diff-what-if: diff overnight overnight --methodologies ours --set percentile=25 --format json
  history:
    - &first-commit {commit: ours, by: owner, at: "2019-01-10T10:00:00+05:30", message: Add the desk's methods}
    - &edit {edit: ours/parts/loans.yaml, old: "value: 5,", new: "value: 20,"}
    - &second-commit {commit: ours, by: reviewer, at: "2019-02-11T10:00:00+05:30", message: Raise the smallest loan}
    - history overnight --methodologies ours
    - history overnight --methodologies ours --on 2019-02-01 --out history.csv
  history-json: [*first-commit, *edit, *second-commit, history overnight --methodologies ours --format json]
  git-revisions:
    - *first-commit
    - *edit
    - *second-commit
    - diff HEAD~1:overnight@v1 overnight@v1 --methodologies ours
    - compare HEAD~1:overnight overnight --methodologies ours --data loans --format csv
  compare-cdcurve: compare cdcurve@v1 cdcurve@v2 --data money
  compare-csv: compare cdcurve@v1 cdcurve@v2 --data money --from 2018-07-02 --to 2018-07-04 --format csv
  compare-gsec: compare gsec@v1 gsec@v2 --data gsecs --table inputs --from 2016-02-16 --format json
  compare-folder: compare tbcurve tbcurve --data money --set min_trades=5 --from 2018-07-09 --out impact
  compare-limit:
    - {run: compare tbcurve@v1 tbcurve@desk1 --methodologies ours --data nds-om --limit-bp 0.01 --format csv, exits: 1}
    - compare overnight overnight --methodologies ours --data loans --limit-bp 0
  reconcile: reconcile cdcurve --data money --against official/cdcurve.csv --out misses.md
  reconcile-csv: {run: reconcile cdcurve --data money --against official/cdcurve.csv --limit-bp 1 --format csv, exits: 1}
  reconcile-workbook: reconcile cdcurve --data money --against official/cdcurve.csv --from 2018-07-04 --out misses.xlsx
  study-list: study
  study-levels:
    - study levels cdcurve --data money
    - study levels tbcurve --data money --set min_trades=5 --format csv
  study-levels-grouped: study levels tbcurve --data money --group-by version --format json
  study-activity: study activity cdcurve --data money --format csv --out activity.xlsx
  study-traded: study traded tbcurve --data money --format csv --out traded.xlsx
  study-fallbacks: study fallbacks cdcurve --data money --key 3M --from 2018-07-05 --format csv --out fallbacks.xlsx
  study-auctions: study auctions tbcurve --data money --input tbill_auctions=official/auctions.csv --format csv --out auctions.xlsx
  study-spreads: study spreads cdcurve --data money --format csv --out spreads.xlsx
  study-percentiles: study percentiles tbcurve --data money --role rate=yield --format csv --out percentiles.html
  study-refuses-spec: {run: study spreads tbcurve --data money, exits: 2}
  sweep: sweep tbcurve --data money --vary min_trades=2,5 --vary outlier_sd=2..3 --jobs 1
  sweep-against: sweep cdcurve --data money --vary tenors.9M.from=201,230 --key 9M --against official/cdcurve.csv --jobs 1 --format csv
  sweep-measures:
    - sweep tbcurve --data money --vary weighting=WAR1,WAR3 --measure volatility --jobs 1 --format json
    - sweep tbcurve --data money --vary min_trades=3,5 --measure auctions --input tbill_auctions=official/auctions.csv --jobs 1 --out ranking.xlsx

  # A new ledger
  ledger-publish:
    - &publish publish tbcurve --data money --from 2018-06-20 --to 2018-06-22 --ledger new.ledger --accept unavailable,moves
    - publish cdcurve --data money --date 2018-06-20 --ledger new.ledger --accept unavailable --by operator
    - show cdcurve --ledger new.ledger --revisions --format json
    - verify --ledger new.ledger
    - replay --ledger new.ledger
  ledger-correct:
    - *publish
    - override tbcurve --date 2018-06-21 --table rates --key 3M --value 6.2 --reason "Two quotes" --approver reviewer --ledger new.ledger --format csv
    - show tbcurve --ledger new.ledger --date 2018-06-21
    - restate tbcurve --date 2018-06-21 --data money --overrides drop --reason "The quotes were stale" --ledger new.ledger
    - show tbcurve --ledger new.ledger --date 2018-06-21 --revisions --format csv
  ledger-refusals:
    - *publish
    - {run: publish tbcurve --data money --date 2018-06-26 --ledger new.ledger, exits: 2}
    - {run: publish tbcurve --data money --date 2018-06-25 --set min_trades=5 --ledger new.ledger, exits: 2}
    - {run: override tbcurve --date 2018-06-21 --key 3M --value 6.2 --reason Quotes --approver publisher --ledger new.ledger, exits: 2}
    - {run: override tbcurve --date 2018-06-21 --key 3M --value 9.2 --reason Quotes --approver reviewer --ledger new.ledger, exits: 2}
    - {run: verify --ledger new.ledger --head <stored/early-head, exits: 1}
  ledger-refuses-gaps: {run: publish tbcurve --data five-deals --date 2017-09-18 --ledger new.ledger, exits: 2}

  # The demo's data is too large to keep whole.
  demo: {run: demo --out shown, digest: ["*.csv"], unread: ["*/.ratespec-demo"]}

  # The Python API
  api-run:
    python: |
      result = ratespec.run("cdcurve", "money", start="2018-07-02", end="2018-07-02")
      table = result.table()
      print(json.dumps({
          "types": [isinstance(result, ratespec.Result), isinstance(table, ratespec.Table)],
          "benchmark": result.benchmark, "tables": list(result.tables), "what_if": result.what_if,
          "columns": list(table.columns), "length": len(table), "rows": list(table.rows()),
      }, default=repr))
  api-arguments:
    python: |
      result = ratespec.run(
          Path("ours/tbcurve/desk1.yaml"), inputs={"tbill_trades": Path("formats/typed.parquet")},
          start=datetime.date(2019, 2, 1), tables=["rates", "traded_rates"],
          parameters={"min_trades": 2, "weighting": "WAR1"}, methodologies=["ours"],
      )
      rows = {name: list(result.table(name).rows()) for name in result.tables}
      print(json.dumps({"what_if": result.what_if, "rows": rows}, default=repr))
  api-frames:
    python: |
      result = ratespec.run("sampler@v1", "loans", tables=["groups"], methodologies="language")
      arrow, frame = result.table().to_arrow(), result.table().to_pandas()
      print(json.dumps({
          "rows": list(result.table().rows()),
          "arrow": {field.name: str(field.type) for field in arrow.schema},
          "arrow_rows": arrow.to_pylist(),
          "pandas": json.loads(frame.to_json(orient="records", date_format="iso", date_unit="s")),
      }, default=repr))
  api-messages:
    prints: text
    python: |
      result = ratespec.run("tbcurve", "five-deals")
      print(*result.warnings, "--", *result.notes, "--", sep="\n")
      print(*ratespec.validate("mistaken/tbcurve/slips.yaml"), sep="\n")
  api-failures:
    python: |
      def refused(*arguments, **keywords):
          try:
              ratespec.run(*arguments, **keywords)
          except ratespec.RatespecError as error:
              return bool(str(error))
          return False
      print(json.dumps({
          "sound": ratespec.validate("overnight", methodologies="ours"),
          "mistakes": len(ratespec.validate("mistaken/tbcurve/slips.yaml")),
          "refused": [refused("tbcurv"), refused("tbcurve", "bad"), refused("tbcurve", "money", end="July")],
      }))
