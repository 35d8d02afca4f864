"""Layouts, aliases and upstream rules: kept with each day, and not to be edited unseen."""

import hashlib
import shutil

import pytest

from ledger.desk import BILLS, DEPOSITS, MON, TUE, WED, write_deals
from ratespec.ledger import stored_inputs
from ratespec.ledger.store import reading
from ratespec.shipped import FIRST_LAYOUTS, SHIPPED
from ratespec.spec import library

NDS_OM = "layouts/ccil_nds_om_deals.yaml"
BILLS_INPUT = "inputs/tbill_trades.yaml"
CLIENT = ("if_empty: false, says: A deal", "if_empty: false, aliases: [client], says: A deal")
NARROWER = ("'DTB|T-?BILL'", "'DTB'")


def edit(path, old, new):
    assert old in path.read_text()
    path.write_text(path.read_text().replace(old, new))


@pytest.fixture
def shipped(tmp_path, monkeypatch):
    """A copy that stands in for the shipped folder, so that a test can be the next release."""
    folder = shutil.copytree(SHIPPED, tmp_path / "shipped")
    shutil.copy(FIRST_LAYOUTS / "ccil_nds_om_deals.yaml", folder / NDS_OM)
    monkeypatch.setattr(library, "SHIPPED", folder)
    return folder


@pytest.fixture
def own(tmp_path):
    """An owner's unsealed copy of the bill curve, under another name."""
    folder = tmp_path / "own"
    for name in ("tbcurve/v1.yaml", BILLS_INPUT, NDS_OM):
        target = folder / name.replace("tbcurve", "bills")
        target.parent.mkdir(parents=True)
        shutil.copy(SHIPPED / name, target)
    shutil.copy(FIRST_LAYOUTS / "ccil_nds_om_deals.yaml", folder / NDS_OM)
    edit(folder / "bills/v1.yaml", "benchmark: tbcurve", "benchmark: bills")
    return folder


@pytest.fixture
def download(tmp_path):
    """Three DTBs at 6.00 and three T-BILLs at 6.20 a day: 6.10 with both, and 6.00 with DTBs."""

    def arguments(date):
        lines = ["Trade Date,Trade Time,ISIN,Security Description,Face Value,Trade Price,YTM/Yield"]
        for name, price, rate in [("DTB", 98.52, 6.0), ("T-BILL", 98.47, 6.2)]:
            for n in range(3):
                deal = f"IN002018X011,091 {name} 13092018,250000000,{price},{rate}"
                lines.append(f"{date:%d/%m/%Y},10:0{n}:00,{deal}")
        folder = tmp_path / str(date)
        folder.mkdir(exist_ok=True)
        (folder / "download.csv").write_text("\n".join(lines) + "\n")
        return ("--data", folder, "--date", date, "--accept", "unavailable")

    return arguments


def as_released(monkeypatch):
    """The first release stored the owner's layouts only."""
    store = stored_inputs.store_layouts
    monkeypatch.setattr(
        stored_inputs, "store_layouts", lambda *a: {"layouts": store(*a)["layouts"]}
    )


@pytest.mark.parametrize("is_released_record", [False, True])
def test_a_release_changes_a_layout(do, rate, shipped, download, monkeypatch, is_released_record):
    with monkeypatch.context() as patch:
        if is_released_record:
            as_released(patch)
        assert "has changed since 2" not in do("publish", "tbcurve", *download(MON)).err
    assert rate("tbcurve", MON, "3M") == ("6.1000", "traded")
    edit(shipped / NDS_OM, *NARROWER)
    said = do("publish", "tbcurve", *download(TUE)).err
    assert "note: the layout ccil_nds_om_deals, as ratespec ships it, has changed" in said
    assert rate("tbcurve", TUE, "3M") == ("6.0000", "traded")
    shutil.rmtree(shipped / "layouts")
    assert "2 revisions replayed, with no difference" in do("replay").out
    assert "6.1000" in do("explain", "tbcurve", "--date", MON, "--key", "3M").out


def test_an_entry_names_and_holds_the_layout_that_it_used(do, ledger, download):
    do("publish", "tbcurve", *download(MON))
    with reading(ledger) as opened:
        entry = opened.get_json(next(opened.records()).inputs["tbill_trades"])
        (held,) = map(opened.get, entry["shipped_layouts"].values())
    assert (entry["layouts_used"], held) == (["ccil_nds_om_deals"], (SHIPPED / NDS_OM).read_bytes())


def test_the_first_releases_layouts_never_change():
    """Released ledgers replay with these. If this fails, restore the files."""
    digest = hashlib.sha256()
    for path in sorted(FIRST_LAYOUTS.iterdir()):
        digest.update(f"{path.name}\n{path.read_text('utf-8')}".encode())
    assert digest.hexdigest() == "f31f2353ccfd67546883af629ce803a3235d6e880b2571a302d82ffbd90d5b04"


def test_a_release_changes_an_alias(do, shipped, download):
    do("publish", "tbcurve", *download(MON))
    edit(shipped / BILLS_INPUT, *CLIENT)
    said = do("publish", "tbcurve", *download(TUE)).err
    assert "note: the list of aliases of tbill_trades.constituent, as ratespec ships it" in said


@pytest.mark.parametrize(
    ("file", "change", "named"),
    [(NDS_OM, NARROWER, "layout ccil_nds_om_deals"), (BILLS_INPUT, CLIENT, "constituent")],
)
def test_an_owners_edit_waits_for_acceptance(do, own, download, file, change, named):
    command = ("publish", "bills", "--methodologies", own)
    assert "are not sealed" in do(*command, *download(MON)).err
    edit(own / file, *change)
    for attempt in (
        (*command, *download(TUE)),
        (*command, "--data", write_deals(own.parent / "plain", BILLS), "--date", TUE),
    ):
        error = do(*attempt, code=2).err
        assert f"{named} has changed since {MON}" in error and "--accept edited-spec" in error
    do(*command, *download(TUE), "--accept", "edited-spec")
    (own / file).write_text((own / file).read_text() + "# A comment is no edit.\n")
    do(*command, *download(WED))
    (own / file).unlink()  # the shipped file takes over, and undoes the edit
    day = ("--reason", "Again", "--methodologies", own, "--input")
    plain = f"tbill_trades={own.parent / 'plain/tbill_trades.csv'}"
    assert named in do("restate", "bills", "--date", WED, *day, plain, code=2).err


def test_a_day_with_no_files_does_not_hide_an_edit(do, own, download, tmp_path):
    command = ("publish", "bills", "--methodologies", own, "--accept", "no-deals,unavailable")
    do(*command, *download(MON))
    (tmp_path / "empty").mkdir()
    do(*command, "--data", tmp_path / "empty", "--date", TUE)
    edit(own / NDS_OM, *NARROWER)
    assert "--accept edited-spec" in do(*command, *download(WED), code=2).err


def test_an_edited_upstream_counts_only_where_it_is_computed(do, tmp_path, data):
    folder = tmp_path / "own" / "tbcurve"
    folder.mkdir(parents=True)
    edit(
        shutil.copyfile(SHIPPED / "tbcurve/v1.yaml", folder / "v1.yaml"), "value: 10,", "value: 9,"
    )
    command = ("publish", "cdcurve", "--date", MON, "--methodologies", folder.parent, "--data")
    assert "cdcurve depends on tbcurve, and tbcurve@v1 is sealed" in do(*command, data, code=2).err
    do("publish", "tbcurve", "--data", data, "--date", MON)
    do(*command, write_deals(tmp_path / "deposits", DEPOSITS, "cd_trades"))


def test_the_ledger_is_read_with_no_folder_of_methodologies(do, filled, tmp_path, monkeypatch):
    monkeypatch.setenv(library.FOLDERS_VARIABLE, str(tmp_path / "moved"))
    day = ("tbcurve", "--date", TUE, "--key", "3M")
    do("override", *day, "--value", 6.2, "--reason", "Quotes", "--approver", "ravi")
    for command in (["replay"], ["verify"], ["show", "cdcurve"], ["explain", *day]):
        do(*command)
