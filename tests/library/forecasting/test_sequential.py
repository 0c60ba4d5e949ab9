"""Fits made in one sequence, against those made in chunks."""

import pytest

import tailbook as tb
from tailbook.forecasting import Sequential

MODEL = tb.Model("ar1", "gjr", "std")


@pytest.mark.parametrize("forecaster", [MODEL, tb.TwoStep(MODEL, "sstd"), tb.FHS(MODEL)], ids=str)
def test_long_windows_give_the_same_forecasts(sp500, forecaster):
    r = sp500.iloc[:2800]
    usual, ours = (
        tb.rolling_forecast(r, f, 2000, 100, expanding=True) for f in (forecaster, Sequential(forecaster))
    )
    assert ours.name == usual.name
    assert ours.var(0.01).to_numpy() == pytest.approx(usual.var(0.01).to_numpy(), rel=1e-3)


def test_later_days_do_not_move_a_forecast(sp500):
    short, long = (tb.rolling_forecast(sp500.iloc[:n], Sequential(MODEL), 1000, 100) for n in (1450, 1800))
    assert short.var(0.01).equals(long.var(0.01).iloc[:450])


def test_a_forecaster_with_no_fits_is_refused():
    with pytest.raises(tb.InputError, match="takes a Model"):
        Sequential(tb.HS())
