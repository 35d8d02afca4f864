"""An upstream benchmark that the ledger has never held is asked for only when it matters."""

import datetime as dt
import shlex
import shutil

from ledger.desk import DEPOSITS, MON, TUE, cut_day, write_deals

FIRST, SECOND, THIRD = (dt.date(2016, 2, day) for day in (1, 2, 3))


def test_days_that_do_not_need_it_equal_a_full_run(cli, do, cases, tmp_path):
    folder = cases / "gsec-proxy"
    for date in (FIRST, SECOND, THIRD):
        day = cut_day(folder, date, tmp_path / str(date), with_reference=True)
        said = do("publish", "gsec", "--data", day, "--date", date).err
        assert "note: tbcurve is not in the ledger" in said and "tbcurve has no" not in said
    ran = cli("run", "gsec", "--data", folder, "--to", THIRD, "--format", "csv")
    assert do("show", "gsec", "--format", "csv").out == ran.out
    assert "no difference" in do("replay").out


def test_a_value_that_only_the_upstreams_history_could_give_is_asked_for(do, cases, tmp_path):
    folder = shutil.copytree(cases / "gsec-proxy", tmp_path / "all")
    do("publish", "gsec", "--data", folder, "--date", FIRST)
    day = write_deals(cut_day(folder, SECOND, tmp_path / "day", with_reference=True), {})
    write_deals(day, {SECOND: {"14D": 7.1}})
    error = do("publish", "gsec", "--data", day, "--date", SECOND, code=2).err
    assert "gsec needs tbcurve" in error and f"--from {FIRST} --to {SECOND}" in error


def test_a_day_that_would_differ_is_refused_with_a_command_that_works(cli, do, data):
    command = ("publish", "cdcurve", "--data", data, "--from", MON, "--to", TUE)
    advice = do(*command, code=2).err.split("Publish it first: ratespec ")[1].splitlines()[0]
    assert cli(*shlex.split(advice)).code == 0
    do(*command)


def test_without_its_inputs_the_day_has_the_warning_of_a_run(cli, do, tmp_path):
    arguments = ("cdcurve", "--data", write_deals(tmp_path, DEPOSITS, "cd_trades"), "--date", MON)
    warning = "warning: tbcurve has no rates at all"
    assert warning in cli("run", *arguments).err and warning in do("publish", *arguments).err
