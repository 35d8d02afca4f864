from inputs.test_layouts import NDS_OM

HEADER = "trade_date,maturity_date,amount_cr,yield,price\n"
# 73 days at 5%: 100 / 1.01 = 99.0099.
DEAL = "2026-07-06,2026-09-18,25,5.0,99.0099\n"


def test_a_clean_folder(cli, write, tmp_path):
    write("tbill_trades.csv", HEADER + DEAL + "2026-07-09,2026-09-21,25,5.0,99.0099\n")
    write("cd_trade.csv", "x")
    done = cli("check", tmp_path)
    assert done.code == 0
    for words in (
        "amount_cr (crore), yield (percent), price",
        "2 on 2 days, 2026-07-06 to 2026-07-09",
        "2 business days: 2026-07-07, 2026-07-08",
        "cd_trade.csv (Did you mean 'cd_trades'?)",
        "1 table: no problems",
    ):
        assert words in done.out


def test_a_publishers_file_is_described_and_runs(cli, write, tmp_path):
    bill = NDS_OM.splitlines(keepends=True)[2]
    write("deals.csv", NDS_OM + bill + bill)
    done = cli("check", "tbcurve", "--data", tmp_path)
    assert done.code == 0
    assert "layout ccil_nds_om_deals" in done.out
    assert "amount_cr from 'Face Value' (rupees to crore)" in done.out
    rates = cli("run", "tbcurve", "--data", tmp_path, "--format", "csv").rows()
    assert [(row["tenor"], row["rate"]) for row in rates if row["rate"]] == [("2M", "5.2600")]


def test_every_tables_problems_are_shown_at_once(cli, write, tmp_path):
    write("tbill_trades.csv", HEADER + DEAL.replace("5.0", "0.05"))
    write("mibor.csv", "date,rate\n2026-07-06,5\n2026-07-06,5.1\n")
    write("holidays.csv", "date\nsoon\n")
    write("published_tbcurve.csv", "date,tenor,rate\n2026-07-03,3MM,5\n")
    done = cli("check", "cdcurve", "--data", tmp_path)
    assert done.code == 1
    for words in ("fraction", "repeats date", "'soon'", "'3MM' is not", "no cd_trades table"):
        assert words in done.out


def test_doubtful_values_fail_a_check_and_warn_in_a_run(cli, write, tmp_path):
    write("tbill_trades.csv", HEADER + DEAL.replace("99.0", "98.0") + DEAL.replace("25", "7500"))
    write("monday.xls", "<html>Please sign in</html>")
    checked, ran = cli("check", tmp_path), cli("run", "tbcurve", "--data", tmp_path)
    assert (checked.code, ran.code) == (1, 0)
    for said in (checked.out, ran.err):
        assert "row 2, column price: 98.0099 does not agree" in said
        assert "row 3, column amount_cr: 7500 crore is over" in said
        assert said.count("monday.xls: is a web page") == 1


def test_a_folder_with_no_tables(cli, tmp_path):
    assert cli("check", tmp_path).code == 1
    assert cli("check", "--data", tmp_path / "absent").code == 2


def test_t_plus_1_in_place_of_a_settlement_date(cli, write, tmp_path):
    write("mibor.csv", "date,rate\n2026-09-11,5\n")

    def rates(header, cell):
        deal = f"2026-09-11,2026-12-15,25,6,{cell}\n"
        write("cd_trades.csv", f"trade_date,maturity_date,amount_cr,yield,{header}\n" + deal * 5)
        return cli("run", "cdcurve@v2", "--data", tmp_path, "--format", "csv").rows()

    assert rates("Sett Type", "T+1") == rates("settlement_date", "2026-09-15")
    assert rates("Sett Type", "T+1") != rates("Sett Type", "T+0")
