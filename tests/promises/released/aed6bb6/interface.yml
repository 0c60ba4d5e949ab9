# The interface of the released commit, written by interface.py. Do not edit it to pass a test.
exported:
  tailbook: [CornishFisher, EVT, EWMA, FHS, FZ, Forecast, HS, InputError, MarkovGARCH, Model, TwoStep, Unbiased,
    backtest, law, load_returns, read_returns, rolling_forecast]
  tailbook.data: [catalogue, load_returns, load_table, read_returns, read_table]
  tailbook.evaluation: [backtest, diebold_mariano, dominance, expectile_score, fz_score, model_confidence_set, mse_score,
    qlike_score, tick_score]
  tailbook.forecasting: [CornishFisher, EVT, EWMA, FHS, FZ, Forecast, HS, MarkovGARCH, TwoStep, Unbiased, bootstrap_unbiased_var,
    empirical_law, equal_weighted, factor_sum, multi_day_forecast, portfolio_forecast, rolling_forecast, sum_of_prices,
    unbiased_level, volume_weighted]
  tailbook.model_risk: [backtest_corrections, loss_measures, mincer_zarnowitz, optimal_multipliers, score_model_risk,
    tau_x, volatility_model_risk, worst_case_measures]
  tailbook.models: [Fit, Law, Model, fit_pareto, law]
  tailbook.reporting: [Chapter, Estimate, Page, Study, committed_results, describe, plain, say, show]
names:
  tailbook.CornishFisher:
    arguments: []
    members: {shortest_window: attribute}
    fields: []
  tailbook.EVT:
    arguments: [model=GARCH-norm, tail=0.1]
    members: {model: attribute, shortest_window: attribute, tail: attribute}
    fields: [model, tail]
  tailbook.EWMA:
    arguments: [decay=0.94]
    members: {decay: attribute, shortest_window: attribute}
    fields: [decay]
  tailbook.FHS:
    arguments: [model=GARCH-norm]
    members: {model: attribute, shortest_window: attribute}
    fields: [model]
  tailbook.FZ:
    arguments: [dynamics='gas', alpha=0.025]
    members: {alpha: attribute, dynamics: attribute, shortest_window: attribute}
    fields: [dynamics, alpha]
  tailbook.Forecast:
    arguments: [name, returns, law, tomorrow, params, loglik, converged]
    members:
      __len__: []
      adjusted: [alpha, var, es]
      between: [start=None, end=None]
      converged: attribute
      es: [alpha]
      expectile: [alpha]
      law: attribute
      loglik: attribute
      mu: attribute
      name: attribute
      params: attribute
      pit: attribute
      returns: attribute
      sigma: attribute
      tomorrow: attribute
      var: [alpha]
    fields: [name, returns, law, tomorrow, params, loglik, converged]
  tailbook.HS:
    arguments: []
    members: {shortest_window: attribute}
    fields: []
  tailbook.InputError:
    caught as: [ValueError, Exception]
  tailbook.MarkovGARCH:
    arguments: [params=None]
    members:
      params: attribute
      shortest_window: attribute
      simulate: [days, paths=1, seed=None, burn=1000]
    fields: [params]
  tailbook.Model:
    arguments: [mean='constant', volatility='garch', innovations='norm']
    members:
      fit: [returns]
      innovations: attribute
      mean: attribute
      simulate: [params, days, paths=1, seed=None, burn=1000]
      volatility: attribute
    fields: [mean, volatility, innovations]
  tailbook.TwoStep:
    arguments: [model=GARCH-norm, innovations='std', rescale=False]
    members: {innovations: attribute, model: attribute, rescale: attribute, shortest_window: attribute}
    fields: [model, innovations, rescale]
  tailbook.Unbiased:
    arguments: [family='norm', shape=5.0, resamples=10000, seed=0]
    members: {family: attribute, resamples: attribute, seed: attribute, shape: attribute, shortest_window: attribute}
    fields: [family, shape, resamples, seed]
  tailbook.backtest:
    arguments: [forecasts, alpha, tests=None, '*', simulations=10000, seed=0]
  tailbook.data.catalogue:
    arguments: []
  tailbook.data.load_returns:
    arguments: [name, start=None, end=None, '*', calendar='trading', stand_in=False, bundled=False]
  tailbook.data.load_table:
    arguments: [name, start=None, end=None, '*', stand_in=False]
  tailbook.data.read_returns:
    arguments: [path, column=None, '*', kind=None, units=None, '**layout']
  tailbook.data.read_table:
    arguments: [path, '**layout']
  tailbook.evaluation.backtest:
    arguments: [forecasts, alpha, tests=None, '*', simulations=10000, seed=0]
  tailbook.evaluation.diebold_mariano:
    arguments: [first, second, lags=None]
  tailbook.evaluation.dominance:
    arguments: [rejected, p=0.9]
  tailbook.evaluation.expectile_score:
    arguments: [returns, expectile, alpha]
  tailbook.evaluation.fz_score:
    arguments: [returns, var, es, alpha, degree=0]
  tailbook.evaluation.model_confidence_set:
    arguments: [scores, level=0.9, '*', statistic='range', resamples=5000, block=10, seed=0]
  tailbook.evaluation.mse_score:
    arguments: [proxy, variance]
  tailbook.evaluation.qlike_score:
    arguments: [proxy, variance]
  tailbook.evaluation.tick_score:
    arguments: [returns, var, alpha]
  tailbook.forecasting.CornishFisher:
    arguments: []
    members: {shortest_window: attribute}
    fields: []
  tailbook.forecasting.EVT:
    arguments: [model=GARCH-norm, tail=0.1]
    members: {model: attribute, shortest_window: attribute, tail: attribute}
    fields: [model, tail]
  tailbook.forecasting.EWMA:
    arguments: [decay=0.94]
    members: {decay: attribute, shortest_window: attribute}
    fields: [decay]
  tailbook.forecasting.FHS:
    arguments: [model=GARCH-norm]
    members: {model: attribute, shortest_window: attribute}
    fields: [model]
  tailbook.forecasting.FZ:
    arguments: [dynamics='gas', alpha=0.025]
    members: {alpha: attribute, dynamics: attribute, shortest_window: attribute}
    fields: [dynamics, alpha]
  tailbook.forecasting.Forecast:
    arguments: [name, returns, law, tomorrow, params, loglik, converged]
    members:
      __len__: []
      adjusted: [alpha, var, es]
      between: [start=None, end=None]
      converged: attribute
      es: [alpha]
      expectile: [alpha]
      law: attribute
      loglik: attribute
      mu: attribute
      name: attribute
      params: attribute
      pit: attribute
      returns: attribute
      sigma: attribute
      tomorrow: attribute
      var: [alpha]
    fields: [name, returns, law, tomorrow, params, loglik, converged]
  tailbook.forecasting.HS:
    arguments: []
    members: {shortest_window: attribute}
    fields: []
  tailbook.forecasting.MarkovGARCH:
    arguments: [params=None]
    members:
      params: attribute
      shortest_window: attribute
      simulate: [days, paths=1, seed=None, burn=1000]
    fields: [params]
  tailbook.forecasting.TwoStep:
    arguments: [model=GARCH-norm, innovations='std', rescale=False]
    members: {innovations: attribute, model: attribute, rescale: attribute, shortest_window: attribute}
    fields: [model, innovations, rescale]
  tailbook.forecasting.Unbiased:
    arguments: [family='norm', shape=5.0, resamples=10000, seed=0]
    members: {family: attribute, resamples: attribute, seed: attribute, shape: attribute, shortest_window: attribute}
    fields: [family, shape, resamples, seed]
  tailbook.forecasting.bootstrap_unbiased_var:
    arguments: [samples, alpha, family='norm', '*', shape=None, resamples=10000, seed=0]
  tailbook.forecasting.empirical.Empirical:
    arguments: [ordered, sizes, rows]
    members:
      batch: attribute
      cdf: [x]
      draw: [uniforms]
      es: [alpha]
      expectile: [alpha]
      mean: []
      ordered: attribute
      partial_mean: [x]
      pit: [x]
      quantile: [p]
      rows: attribute
      sample: [size=(), seed=None]
      sizes: attribute
      tail_sd: [alpha]
      take: [days]
      var: [alpha]
    fields: [ordered, sizes, rows]
  tailbook.forecasting.empirical_law:
    arguments: [sample, tail=None]
  tailbook.forecasting.equal_weighted:
    arguments: [prices]
  tailbook.forecasting.factor_sum:
    arguments: [factors]
  tailbook.forecasting.multi_day_forecast:
    arguments: [returns, model, horizon=10, window=1000, refit_every=1, n_jobs=None, '*', expanding=False, paths=5000,
      seed=0]
  tailbook.forecasting.portfolio_forecast:
    arguments: [returns, weights, model, window=1000, refit_every=1, n_jobs=None]
  tailbook.forecasting.rolling_forecast:
    arguments: [returns, model, window=1000, refit_every=1, n_jobs=None, '*', expanding=False]
  tailbook.forecasting.sum_of_prices:
    arguments: [prices, matched=True]
  tailbook.forecasting.unbiased_level:
    arguments: [n, alpha]
  tailbook.forecasting.volume_weighted:
    arguments: [prices, volumes, matched=True]
  tailbook.law:
    arguments: [name, '**params']
  tailbook.load_returns:
    arguments: [name, start=None, end=None, '*', calendar='trading', stand_in=False, bundled=False]
  tailbook.model_risk: {}
  tailbook.model_risk.backtest_corrections:
    arguments: [forecasts, alpha, tests=None, window=250, '*', step=None, shift_var=False]
  tailbook.model_risk.loss_measures:
    arguments: [returns, forecast, over_cost=1.0, under_cost=1.0]
  tailbook.model_risk.mincer_zarnowitz:
    arguments: [proxy, variance]
  tailbook.model_risk.optimal_multipliers:
    arguments: [forecasts, alpha, window=2000, degree=0]
  tailbook.model_risk.score_model_risk:
    arguments: [forecasts, alpha, window=2000, evaluation=250, degree=0, '*', truth=None]
  tailbook.model_risk.tau_x:
    arguments: [first, second]
  tailbook.model_risk.volatility_model_risk:
    arguments: [proxy, variance, window=500, evaluation=250, '*', score='qlike', form='additive', average='mae']
  tailbook.model_risk.worst_case_measures:
    arguments: [forecasts, reference=None, weights=None, p=1, tail=0.3]
  tailbook.models.Fit:
    arguments: [model, returns]
    members:
      at_bound: attribute
      converged: attribute
      law: attribute
      loglik: attribute
      model: attribute
      mu: attribute
      next_mean: attribute
      next_sigma: attribute
      params: attribute
      residuals: attribute
      sigma: attribute
      simulate: [days, paths=1, seed=None]
      std_errors: attribute
  tailbook.models.Law:
    arguments: []
    members:
      batch: attribute
      cdf: [x]
      draw: [uniforms]
      es: [alpha]
      expectile: [alpha]
      mean: []
      partial_mean: [x]
      pit: [x]
      quantile: [p]
      sample: [size=(), seed=None]
      tail_sd: [alpha]
      take: [days]
      var: [alpha]
  tailbook.models.Model:
    arguments: [mean='constant', volatility='garch', innovations='norm']
    members:
      fit: [returns]
      innovations: attribute
      mean: attribute
      simulate: [params, days, paths=1, seed=None, burn=1000]
      volatility: attribute
    fields: [mean, volatility, innovations]
  tailbook.models.fit_pareto:
    arguments: [returns, tail=0.1]
  tailbook.models.law:
    arguments: [name, '**params']
  tailbook.read_returns:
    arguments: [path, column=None, '*', kind=None, units=None, '**layout']
  tailbook.reporting.Chapter:
    arguments: [name, namespace]
    members:
      data: [name, start=None, end=None]
      expect: ['*statements']
      figure: [name, figure, caption]
      finish: [summary]
      map: [function, tasks, title, '*', keep_fits=True]
      name: attribute
      own_data: attribute
      own_returns: []
      parameters: attribute
      returns: [name, start=None, end=None, calendar='trading', bundled=False]
      table: [name, table]
  tailbook.reporting.Estimate:
    arguments: [value, error=None, low=None, high=None]
    members: {error: attribute, high: attribute, low: attribute, value: attribute}
    fields: [value, error, low, high]
  tailbook.reporting.Page:
    arguments: []
    members:
      figure: [name, figure, caption]
      map: [function, tasks, title, '*', keep_fits=True]
      table: [name, table]
  tailbook.reporting.Study:
    arguments: [name, namespace]
    members:
      cells: [table=None]
      claim: [key, checks, evidence='']
      compare: [table, reproduced, departures=None, '*', grade=None, tried='', misprints=None]
      data: [name, start=None, end=None]
      expect: ['*statements']
      figure: [name, figure, caption]
      finish: [summary]
      grade: ['*names']
      map: [function, tasks, title, '*', keep_fits=True]
      name: attribute
      own_data: attribute
      own_returns: []
      parameters: attribute
      printed: [table]
      returns: [name, start=None, end=None, calendar='trading', bundled=False]
      show: [table, rows='', columns='']
      table: [name, table]
  tailbook.reporting.committed_results:
    arguments: []
  tailbook.reporting.describe:
    arguments: [returns]
  tailbook.reporting.plain:
    arguments: [text]
  tailbook.reporting.say:
    arguments: [text]
  tailbook.reporting.show:
    arguments: [table, caption='', digits=3]
  tailbook.rolling_forecast:
    arguments: [returns, model, window=1000, refit_every=1, n_jobs=None, '*', expanding=False]
commands:
  run:
    arguments: [study]
    options: {--profile: value, -p: value, --parameter: value, --jobs: value, --scheduler: value, --out: value}
  returns:
    arguments: [file]
    options: {--column: value, --kind: value, --units: value, --date-column: value, --dates: value, --decimal: value,
      --delimiter: value, --encoding: value, --sheet: value, --skip-lines: value}
  report:
    arguments: [file]
    options: {--out: value, -p: value, --parameter: value, --jobs: value, --column: value, --kind: value, --units: value,
      --date-column: value, --dates: value, --decimal: value, --delimiter: value, --encoding: value, --sheet: value,
      --skip-lines: value}
  backtest:
    arguments: [file]
    options: {--alpha: required value, --format: value, --seed: value, --date-column: value, --dates: value, --decimal: value,
      --delimiter: value, --encoding: value, --sheet: value, --skip-lines: value}
  series:
    arguments: []
    options: {}
  data:
    arguments: []
    options: {}
  cache:
    arguments: []
    options: {--clear: flag}
  verify:
    arguments: []
    options: {--run: value, --results: value, --tolerance: value}
  promote:
    arguments: []
    options: {--run: value, --results: value}
  students:
    arguments: []
    options: {--out: value}
make targets: [quick, paper, verify, results, data, test, snapshots, lint, lab, book, students, bench, env, lock,
  clean, help]
notebooks:
  distribution-vs-volatility.ipynb: {data_file: str, data_options: dict, assets: list, start: str, end: str, forecast_days: int,
    refit_every: int, alpha: float, paths: int, resamples: int}
  es-model-risk.ipynb: {data_file: str, data_options: dict, start: str, end: str, assets_start: str, window: int,
    refit_every: int, backtest_days: int, es_alpha: float, var_alpha: float, step: float, bias_paths: int, simulated_days: int,
    replications: int, jump_paths: int, side_refit_every: int}
  evt-es-tests.ipynb: {data_file: str, data_options: dict, stocks: list, start: str, end: str, forecast_days: int,
    pre_crisis_start: str, crisis_start: str, crisis_end: str, refit_every: int, fhs_refit_every: int, tail: float,
    paths: int, horizon: int, simulations: int}
  findings.ipynb: {alpha: float}
  model-risk-measures.ipynb: {data_file: str, data_options: dict, start: str, end: str, crisis_start: str, crisis_end: str,
    window: int, refit_every: int, var_alpha: float, es_alpha: float}
  primer.ipynb: {data_file: str, data_options: dict, window: int, alpha: float}
  scoring-model-risk.ipynb: {data_file: str, data_options: dict, assets: list, start: str, end: str, alpha: float,
    window: int, refit_every: int, multiplier_days: int, evaluation_days: int, ranking_paths: int, replications: int,
    decomposition_paths: int, subadditivity_paths: int, simulation_refit_every: int}
  synthesis.ipynb: {assets: list, first_test_day: str, stress_start: str, end: str, window: int, calibration: int,
    refit_every: int, alpha: float}
  systemic-risk.ipynb: {data_file: str, data_options: dict, volume_file: str, start: str, end: str, windows: list,
    alphas: list, refit_every: int, resamples: int}
  unbiased-var.ipynb: {data_file: str, data_options: dict, runs: int, resamples: int, replications: int, long_window: int,
    refit_every: int}
  volatility-model-risk.ipynb: {data_file: str, data_options: dict, assets: list, start: str, end: str, refit_every: int,
    days: int, paths: int, simulated_refit_every: int, pair_paths: int, estimation_paths: int}
  your-data.ipynb: {data_file: str, data_options: dict, window: int, refit_every: int, var_alpha: float, es_alpha: float}
