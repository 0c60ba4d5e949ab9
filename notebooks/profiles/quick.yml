# What the quick profile changes in paper.yml. A study that takes seconds runs in full.
unbiased-var:
  resamples: 200
  replications: 128
  refit_every: 10
distribution-vs-volatility:
  assets: [NASDAQ, GOLD]
  start: "2009-01-01"
  forecast_days: 750
  refit_every: 400
  paths: 50
  resamples: 500
evt-es-tests:
  stocks: [IBM]
  forecast_days: 600
  refit_every: 700
  fhs_refit_every: 700
  paths: 1000
  simulations: 1000
  test_samples: 20
systemic-risk:
  start: "2006-01-01"
  end: "2009-12-31"
  windows: [250, 500]
  alphas: [0.05, 0.01]
  refit_every: 50
  resamples: 100
es-model-risk:
  start: "2002-01-01"
  end: "2012-12-31"
  assets_start: "2008-01-01"
  refit_every: 20
  bias_paths: 10
  simulated_days: 1500
  replications: 1
  short_series: 5
  jump_paths: 1
  side_refit_every: 100
scoring-model-risk:
  assets: [barclays]
  start: "1995-01-01"
  end: "2010-12-31"
  refit_every: 250
  ranking_paths: 4
  replications: 1
  decomposition_paths: 2
  subadditivity_paths: 3
  simulation_refit_every: 250
  histogram_paths: 4
  checked_paths: 0
volatility-model-risk:
  assets: [ftse100, jpm]
  start: "2008-01-01"
  refit_every: 250
  days: 4500
  paths: 1
  simulated_refit_every: 250
  pair_paths: 10
  estimation_paths: 1
since-publication:
  start: "2003-01-01"
  panel: twenty-stocks
  most_series: 1
  choices: [level]
  varied_series: 1
  paths: 2
  worlds: 2
  resamples: 200
synthesis:
  assets: [sp500, eurusd]
  first_test_day: "2018-01-01"
  refit_every: 125
  panel_stocks: 1
  further_refit_every: 500
