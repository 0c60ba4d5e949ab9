"""Objects that a user might have pickled, each with what it answered when it was made.

PYTHONPATH=RELEASE/lib python tests/promises/pickles.py tests/promises/released/COMMIT/pickles.xz
"""

import lzma
import pickle
import sys

import pandas as pd

import tailbook as tb
from tailbook import data, forecasting, headlines, reporting

# For each object, an expression of `it` that needs the library to answer.
QUESTIONS = {
    "fit": "[*it.forecast(3)['sigma'], it.aic, *it.std_errors.dropna()]",
    "model": "it.simulate({'omega': 0.1, 'alpha': 0.1, 'beta': 0.8}, 3, seed=0).sigma.ravel().tolist()",
    "law": "[it.var(0.01), it.es(0.025)]",
    **dict.fromkeys(["parametric", "evt", "hs", "average", "ten days"], "it.es(0.025).tolist()"),
    "effect": "[it.low, it.high]",
    "task": "[it.returns.sum()]",
    "comparisons": "[sum(it.agree), sum(it.clear)]",
    "estimate": "[it.value.sum().sum()]",
    "function": "[it('sp500', '2008', '2008').sum()]",
    "aggregation": "it(__import__('pandas').DataFrame({'a': [1.0, 2.0], 'b': [3.0, 3.0]})).tolist()",
}


def answer(name, thing):
    return [float(value) for value in eval(QUESTIONS[name], {"it": thing})]


def made():
    r, model = tb.load_returns("sp500", "2007", "2008"), tb.Model("ar1", "gjr", "sstd")
    forecasters = {"parametric": model, "evt": tb.EVT(), "hs": tb.HS()}
    forecasts = {name: tb.rolling_forecast(r, method, 480, 10) for name, method in forecasters.items()}
    return forecasts | {
        "fit": model.fit(r),
        "model": tb.Model("zero"),
        "law": tb.law("std", shape=5),
        "average": tb.average(forecasts),
        "ten days": forecasting.multi_day_forecast(r, model, 10, 480, 10, paths=200),
        "effect": headlines.Effect(1.0, 0.5, 9),
        "task": headlines.Task("es-model-risk", "mine", r, False),
        "comparisons": reporting.Comparisons.from_gaps([3, -1], 1),
        "estimate": reporting.Estimate(pd.DataFrame([[1.5, 2.0]])),
        "function": tb.load_returns,
        "aggregation": data.sum_of_prices,
    }


if __name__ == "__main__":
    stored = {name: (pickle.dumps(thing), answer(name, thing)) for name, thing in made().items()}
    with lzma.open(sys.argv[1], "wb") as file:
        pickle.dump(stored, file)
