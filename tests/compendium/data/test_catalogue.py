import os
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from arch.data import sp500 as arch_sp500
from helpers import ROOT

import tailbook as tb
from tailbook.support.ledger import LEDGER
from tailbook_compendium import paths
from tailbook_compendium.data import files, vendors
from tailbook_compendium.data.extended import EXTENDED
from tailbook_compendium.data.loading import RETURNS
from tailbook_compendium.data.recipes import Piece, spliced
from tailbook_compendium.data.series import DJIA
from tailbook_compendium.data.tables import TABLES

DOWNLOADS = os.environ.get("TAILBOOK_DATA") or ROOT / "data" / "raw"


@pytest.mark.parametrize("name", RETURNS | TABLES)
def test_every_name_has_a_bundled_source_with_its_declared_dates(name):
    source = (RETURNS | TABLES)[name][-1]
    data = source.load()
    assert source.bundled and data.index.is_unique and data.index.is_monotonic_increasing
    assert list(data.index[[0, -1]].strftime("%F")) == [source.first, source.last]
    assert name == "us-stocks" or np.isfinite(data.to_numpy()).all()


@pytest.fixture
def downloads(monkeypatch):
    monkeypatch.setenv("TAILBOOK_DATA", str(DOWNLOADS))
    if not os.path.isdir(DOWNLOADS) or any(sources[0].missing() for sources in RETURNS.values()):
        pytest.skip("needs `make data`")


def test_downloads_have_their_declared_dates_and_no_false_jump(downloads):
    for name, sources in RETURNS.items():
        returns = tb.load_returns(name)
        assert list(returns.index[[0, -1]].strftime("%F")) == [sources[0].first, sources[0].last], name
        assert returns[:"2019"].abs().max() < 60, name


def test_known_false_prices_are_left_out(downloads):
    for name, month in [("silver", "1983-02"), ("silver-extended", "1983-02"), ("gsci-total-return", "2008")]:
        assert tb.load_returns(name).loc[month].abs().max() < 20, name
    assert pd.Timestamp("2016-11-11") not in tb.load_returns("crb-spot").index


def test_an_extended_series_begins_with_the_shorter_one(downloads):
    for name in EXTENDED:
        shorter, longer = tb.load_returns(name.removesuffix("-extended")), tb.load_returns(name)
        assert longer.index[-1] > shorter.index[-1] and shorter.corr(longer) > 0.9, name
        if "usd" not in name and "barclays" not in name:  # these change vendor earlier
            assert (longer[: shorter.index[-1]] == shorter).all(), name


def test_the_changes_of_vendor_are_sized_from_the_real_pairs(downloads):
    for grade, gap in vendors.measured_gaps().groupby("grade").mean().iterrows():
        assert vendors.SIZES[grade] == pytest.approx(gap.to_list(), rel=0.05)
    for name in vendors.COPIES:
        load = tb.load_returns if name in RETURNS else tb.data.load_table
        ours, theirs = pd.DataFrame(load(name)), pd.DataFrame(load(name, vendor_draw=2))
        assert theirs.index.is_unique and theirs.notna().all(axis=None), name
        assert ours.corrwith(theirs).max() > 0.6, name


def test_errors_in_prices_have_the_size_asked_for_and_keep_the_total_return(sp500):
    size = vendors.Gap(missing=0.05, noise=0.1)
    changed = vendors.with_errors(sp500.to_frame(), size, np.random.default_rng(1)).squeeze()
    assert vendors.gap_between(sp500, changed) == pytest.approx(size, rel=0.15)
    assert changed.sum() == pytest.approx(sp500.sum(), abs=0.5)


def test_a_vendors_copy_depends_on_the_draw_and_not_on_the_dates():
    whole = tb.load_returns("djia", vendor_draw=1)
    assert tb.load_returns("djia", "1990", "1999", vendor_draw=1).equals(whole["1990":"1999"])
    assert not tb.load_returns("djia", vendor_draw=3).equals(whole)
    with pytest.raises(tb.InputError, match="vendor_draw"):
        tb.load_returns("djia", vendor_draw=-1)


def test_the_sp500_is_archs_and_the_dow_has_no_saturdays(sp500):
    assert sp500.to_numpy() == pytest.approx(100 * np.diff(np.log(arch_sp500.load()["Adj Close"])))
    assert len(tb.load_returns("djia", "1900-01-03", "2017-05-23")) == 29_374
    assert len(tb.load_returns("sp500", "2000-01-04", "2015-12-31", calendar="weekdays")) == 4173


def test_a_stand_in_must_be_asked_for():
    with pytest.raises(tb.InputError, match="make data"):
        tb.load_returns("ftse100")
    assert tb.load_returns("ftse100", stand_in=True).attrs["grade"] == "stand-in"
    listing = tb.data.catalogue()
    assert listing.groupby("name")["in_use"].sum().eq(1).all() and listing.ne("").all().all()


def test_bundled_ignores_the_downloads(monkeypatch):
    monkeypatch.setenv("TAILBOOK_DATA", "a folder that is never opened")
    assert tb.load_returns("eurusd", bundled=True).attrs["title"] == "EUR/USD, ECB fixing"
    with pytest.raises(tb.InputError, match="not bundled"):
        tb.load_returns("ftse100", bundled=True)


def test_a_pickle_with_another_hash_is_not_opened(monkeypatch):
    monkeypatch.setattr(pd, "read_pickle", lambda *_, **__: pytest.fail("opened"))
    for digest in ("0" * 64, None):
        with pytest.raises(tb.InputError, match="SHA-256"):
            replace(DJIA.files[0], sha256=digest).read()


def test_mends_and_splices(monkeypatch):
    days = pd.date_range("2021-01-04", periods=9)
    tables = {"old": [100, 110, 999, 60.5, 60.5, 70, 70, 72.6, 60], "new": [1, 1, 1, 1, 1, 1, 1, 2, 3.0]}
    monkeypatch.setattr(files.File, "read", lambda file: pd.DataFrame({"p": tables[file.name]}, days))
    old = Piece(files.File("old"), "p", "2021-01-11", ("2021-01-06",), {"2021-01-07": 2}, filled=True)
    returns = spliced("", "same", "2021..2021", old, Piece(files.File("new"), "p")).load()
    assert np.exp(returns / 100).to_dict() == pytest.approx(
        {days[1]: 1.1, days[3]: 1.1, days[7]: 1.2, days[8]: 1.5}
    )


def test_other_line_ends_change_neither_our_aggregates_nor_their_hash(tmp_path, monkeypatch):
    file = TABLES["us-aggregates"][0].files[0]
    table, digest = file.read(), LEDGER.files[file.name]
    (tmp_path / file.path.name).write_bytes(file.path.read_bytes().replace(b"\n", b"\r\n"))
    monkeypatch.setattr(paths, "DERIVED", tmp_path)
    assert file.read().equals(table) and LEDGER.files[file.name] == digest
