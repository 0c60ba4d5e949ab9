# Each document's own settings. An entry here registers a notebook, and lists every one of its parameters.
primer:
  data_file: ""
  data_options: {}
  window: 1000
  alpha: 0.025
# It is listed early because it is slow, and notebooks start in this order.
since-publication:
  data_file: ""
  data_options: {}
  start: "1900-01-01"
  panel: us-stocks
  most_series: 100
  choices: [window, level, refit_every, mean]
  varied_series: 6
  paths: 30
  worlds: 100
  resamples: 2000
unbiased-var:
  data_file: ""
  data_options: {}
  runs: 100000
  resamples: 10000
  replications: 1024
  long_window: 1000
  refit_every: 1
distribution-vs-volatility:
  data_file: ""
  data_options: {}
  assets: [IBEX, NASDAQ, FTSE, NIKKEI, IBM, SAN, AXA, BP, IRS, GER BOND, US BOND, BRENT, GAS, GOLD, SILVER, EUR/USD, GBP/USD, JPY/USD, AUD/USD]
  start: "2000-01-04"
  end: "2015-12-31"
  forecast_days: 1260
  refit_every: 50
  alpha: 0.01
  paths: 1000
  resamples: 10000
evt-es-tests:
  data_file: ""
  data_options: {}
  stocks: [IBM, SAN, AXA, BP]
  start: "2000-10-02"
  end: "2016-09-30"
  forecast_days: 1260
  pre_crisis_start: "2005-01-01"
  crisis_start: "2007-07-01"
  crisis_end: "2009-12-31"
  refit_every: 50
  fhs_refit_every: 1
  tail: 0.1
  paths: 5000
  horizon: 10
  simulations: 10000
  test_samples: 200
systemic-risk:
  data_file: ""
  data_options: {}
  volume_file: ""
  start: "2000-01-01"
  end: "2016-12-31"
  windows: [250, 500, 1000]
  alphas: [0.05, 0.025, 0.01]
  refit_every: 1
  resamples: 1000
model-risk-measures:
  data_file: ""
  data_options: {}
  start: "2001-01-01"
  end: "2018-05-30"
  crisis_start: "2007-08-01"
  crisis_end: "2012-09-28"
  window: 250
  refit_every: 1
  var_alpha: 0.01
  es_alpha: 0.025
es-model-risk:
  data_file: ""
  data_options: {}
  start: "1900-01-01"
  end: "2017-05-23"
  assets_start: "1986-10-31"
  window: 1000
  refit_every: 1
  backtest_days: 250
  es_alpha: 0.025
  var_alpha: 0.01
  step: 0.01
  bias_paths: 1000
  simulated_days: 5000
  replications: 10
  short_series: 5000
  jump_paths: 10
  side_refit_every: 1
scoring-model-risk:
  data_file: ""
  data_options: {}
  assets: [barclays-extended, sp500, gold, gsci-total-return, eurusd-synthetic]
  start: "1980-01-01"
  end: "2019-02-20"
  alpha: 0.025
  window: 1000
  refit_every: 1
  multiplier_days: 2000
  evaluation_days: 250
  ranking_paths: 1000
  replications: 80
  decomposition_paths: 5000
  subadditivity_paths: 500
  simulation_refit_every: 50
  histogram_paths: 5000
  checked_paths: 80
volatility-model-risk:
  data_file: ""
  data_options: {}
  assets: [ftse100, jpm, brent, gbpusd]
  start: "1983-12-30"
  end: "2019-10-21"
  refit_every: 1
  days: 10000
  paths: 25
  simulated_refit_every: 1
  pair_paths: 500
  estimation_paths: 20
  unbounded_egarch: true
synthesis:
  assets: [sp500, jpm, msft, eurusd, gbpusd, jpyusd]
  first_test_day: "2007-01-01"
  stress_start: "2020-01-01"
  end: "2022-12-28"
  window: 1000
  calibration: 1000
  refit_every: 5
  alpha: 0.025
  panel_stocks: 100
  further_refit_every: 125
# The lessons have one setting, which the quick profile leaves alone.
01-estimation-error:
  data_file: ""
  data_options: {}
  window: 25
  alpha: 0.01
02-tails-skew-leverage:
  data_file: ""
  data_options: {}
  window: 1000
  alpha: 0.01
03-extreme-values:
  data_file: ""
  data_options: {}
  window: 1000
  alpha: 0.01
  tail: 0.1
04-backtesting:
  data_file: ""
  data_options: {}
  window: 1000
  alpha: 0.01
  es_alpha: 0.025
05-scores:
  data_file: ""
  data_options: {}
  window: 1000
  alpha: 0.025
06-aggregation:
  data_file: ""
  data_options: {}
  panel_file: ""
  window: 1000
  alpha: 0.025
07-model-disagreement:
  data_file: ""
  data_options: {}
  window: 1000
  alpha: 0.01
08-model-corrections:
  data_file: ""
  data_options: {}
  window: 1000
  alpha: 0.025
09-volatility-forecasts:
  data_file: ""
  data_options: {}
  window: 1000
10-how-results-go-wrong:
  data_file: ""
  data_options: {}
  window: 1000
  alpha: 0.01
