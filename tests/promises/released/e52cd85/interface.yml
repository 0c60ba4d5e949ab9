# The interface of the released commit, written by interface.py. Do not edit it to pass a test.
modules: [tailbook, tailbook._moved, tailbook.cli, tailbook.cli.kernel, tailbook.cli.kernel.plain_matplotlib, tailbook.cli.kernel.private,
  tailbook.cli.kernel.start, tailbook.cli.kernel.watched, tailbook.cli.links, tailbook.cli.options, tailbook.cli.own_data,
  tailbook.cli.parameters, tailbook.cli.records, tailbook.cli.report_page, tailbook.cli.results, tailbook.cli.rounding,
  tailbook.cli.runner, tailbook.cli.sensitivity, tailbook.cli.student_copies, tailbook.cli.studies, tailbook.cli.verification,
  tailbook.cli.verify, tailbook.data, tailbook.data.aggregation, tailbook.data.download, tailbook.data.extended,
  tailbook.data.files, tailbook.data.loading, tailbook.data.panel, tailbook.data.reader, tailbook.data.reader.cautions,
  tailbook.data.reader.codes, tailbook.data.reader.columns, tailbook.data.reader.conversions, tailbook.data.reader.dates,
  tailbook.data.reader.encoding, tailbook.data.reader.forecasts, tailbook.data.reader.header, tailbook.data.reader.headings,
  tailbook.data.reader.kinds, tailbook.data.reader.locate, tailbook.data.reader.numbers, tailbook.data.reader.outline,
  tailbook.data.reader.output, tailbook.data.reader.returns, tailbook.data.reader.rows, tailbook.data.reader.securities,
  tailbook.data.reader.table, tailbook.data.reader.units, tailbook.data.reader.workbook, tailbook.data.recipes,
  tailbook.data.series, tailbook.data.tables, tailbook.data.vendors, tailbook.evaluation, tailbook.evaluation.battery,
  tailbook.evaluation.comparison, tailbook.evaluation.dominance, tailbook.evaluation.elimination, tailbook.evaluation.es_tests,
  tailbook.evaluation.histories, tailbook.evaluation.null, tailbook.evaluation.record, tailbook.evaluation.regression,
  tailbook.evaluation.scores, tailbook.evaluation.side_by_side, tailbook.evaluation.var_tests, tailbook.evaluation.vetting,
  tailbook.forecasting, tailbook.forecasting.arma, tailbook.forecasting.average, tailbook.forecasting.base, tailbook.forecasting.distortion,
  tailbook.forecasting.filtered, tailbook.forecasting.forecast, tailbook.forecasting.fz, tailbook.forecasting.fz_evolution,
  tailbook.forecasting.fz_search, tailbook.forecasting.multi_day, tailbook.forecasting.overlapping, tailbook.forecasting.own_function,
  tailbook.forecasting.parametric, tailbook.forecasting.parts, tailbook.forecasting.picture, tailbook.forecasting.portfolio,
  tailbook.forecasting.rolling, tailbook.forecasting.sequential, tailbook.forecasting.simple, tailbook.forecasting.switching,
  tailbook.forecasting.tails, tailbook.forecasting.unbiased, tailbook.headlines, tailbook.headlines.coverage, tailbook.headlines.estimates,
  tailbook.headlines.intervals, tailbook.headlines.listing, tailbook.headlines.market, tailbook.headlines.plans,
  tailbook.headlines.rules, tailbook.headlines.series, tailbook.headlines.simulations, tailbook.headlines.tasks,
  tailbook.laws, tailbook.laws.average, tailbook.laws.base, tailbook.laws.bessel, tailbook.laws.cubic, tailbook.laws.daily,
  tailbook.laws.empirical, tailbook.laws.gev, tailbook.laws.ghst, tailbook.laws.integrated, tailbook.laws.johnson,
  tailbook.laws.lookup, tailbook.laws.mixture, tailbook.laws.nig, tailbook.laws.pareto, tailbook.laws.predictive,
  tailbook.laws.skewed, tailbook.laws.symmetric, tailbook.laws.tabulated, tailbook.model_risk, tailbook.model_risk.agreement,
  tailbook.model_risk.corrections, tailbook.model_risk.inputs, tailbook.model_risk.loss_function, tailbook.model_risk.multipliers,
  tailbook.model_risk.shifted_tests, tailbook.model_risk.volatility, tailbook.model_risk.worst_case, tailbook.models,
  tailbook.models.batches, tailbook.models.degeneracy, tailbook.models.diagnostics, tailbook.models.engine, tailbook.models.fit,
  tailbook.models.likelihood, tailbook.models.model, tailbook.models.moving_average, tailbook.models.optimiser,
  tailbook.models.quadratic, tailbook.models.search, tailbook.models.simulation, tailbook.models.specification,
  tailbook.models.volatility, tailbook.models.volatility.base, tailbook.models.volatility.constant, tailbook.models.volatility.egarch,
  tailbook.models.volatility.family, tailbook.models.volatility.garch, tailbook.models.volatility.stationarity,
  tailbook.reporting, tailbook.reporting.agreement, tailbook.reporting.chapter, tailbook.reporting.committed, tailbook.reporting.conclusions,
  tailbook.reporting.display, tailbook.reporting.lesson, tailbook.reporting.memory, tailbook.reporting.page, tailbook.reporting.refits,
  tailbook.reporting.scorecard, tailbook.reporting.sensitivity, tailbook.reporting.study, tailbook.reporting.summary,
  tailbook.reporting.table_verdicts, tailbook.reporting.verdicts, tailbook.support, tailbook.support.bisection,
  tailbook.support.cache, tailbook.support.checks, tailbook.support.cluster, tailbook.support.display, tailbook.support.errors,
  tailbook.support.files, tailbook.support.jit, tailbook.support.ledger, tailbook.support.machine_code, tailbook.support.outside_input,
  tailbook.support.paths, tailbook.support.processor, tailbook.support.profiles, tailbook.support.signs, tailbook.support.sources,
  tailbook.support.special, tailbook.support.time_order, tailbook.support.workers]
exported:
  tailbook: [CornishFisher, DataWarning, DegenerateWarning, EVT, EWMA, FHS, FZ, Forecast, HS, InputError, MarkovGARCH,
    Model, TwoStep, Unbiased, average, backtest, compare, law, load_returns, read_returns, rolling_forecast]
  tailbook.data: [catalogue, daily_aggregates, equal_weighted, factor_sum, load_returns, load_table, read_forecasts,
    read_panel, read_returns, read_table, sum_of_prices, traded_value, volume_weighted]
  tailbook.data.reader: [read_forecasts, read_returns, read_table]
  tailbook.data.reader.columns: [read_forecasts, read_table]
  tailbook.evaluation: [backtest, compare, diebold_mariano, dominance, expectile_score, fz_score, model_confidence_set,
    mse_score, qlike_score, tick_score]
  tailbook.forecasting: [ARMA, CornishFisher, EVT, EWMA, FHS, FZ, Forecast, HS, MarkovGARCH, Sequential, TwoStep,
    Unbiased, average, bootstrap_unbiased_var, empirical_law, equal_weighted, factor_sum, filtered_tails, historical_tails,
    multi_day_forecast, overlapping_forecast, portfolio_forecast, rolling_forecast, sum_of_prices, unbiased_level,
    volume_weighted]
  tailbook.headlines: [Effect, PLANS, Task, artificial_effects, document_series, market_effects, measure, panel_series,
    pooled_effect, questions, simulate, simulated_effects, varied_effects]
  tailbook.laws: [Law, empirical_law, fit_pareto, law]
  tailbook.model_risk: [backtest_corrections, loss_measures, mincer_zarnowitz, multiplier_gaps, optimal_multipliers,
    score_model_risk, tau_x, volatility_model_risk, worst_case_measures]
  tailbook.models: [Fit, Law, Model, fit_pareto, law, simulate_batches]
  tailbook.reporting: [Chapter, Comparisons, Estimate, Lesson, Misprint, Page, Study, committed_results, committed_tables,
    describe, plain, say, say_later, show]
names:
  tailbook.CornishFisher:
    arguments: []
    members: {shortest_window: attribute}
    fields: []
  tailbook.DataWarning:
    caught as: [UserWarning, Warning, Exception]
  tailbook.DegenerateWarning:
    caught as: [DataWarning, UserWarning, Warning, Exception]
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
    arguments: [name, returns, law, tomorrow, params, loglik, converged, 'flags=Series([], Name: flag, dtype: object)',
      tomorrow_flag='']
    members:
      __len__: []
      adjusted: [alpha, var, es]
      between: [start=None, end=None]
      caution: attribute
      converged: attribute
      degenerate: attribute
      es: [alpha]
      expectile: [alpha]
      flags: attribute
      from_parts: [returns, mu, sigma, law, name='your model', '*', tomorrow=None]
      law: attribute
      loglik: attribute
      mu: attribute
      name: attribute
      params: attribute
      pit: attribute
      plot: [alpha=0.025, ax=None]
      returns: attribute
      shocks: attribute
      short: []
      sigma: attribute
      table: [alpha=0.025]
      tomorrow: attribute
      tomorrow_flag: attribute
      var: [alpha]
      with_parts: ['*', mu=None, sigma=None, law=None, name=None, tomorrow=None]
    fields: [name, returns, law, tomorrow, params, loglik, converged, flags, tomorrow_flag]
  tailbook.HS:
    arguments: [quantile='linear']
    members: {quantile: attribute, shortest_window: attribute}
    fields: [quantile]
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
    arguments: [mean='constant', volatility='garch', innovations='norm', '*', negative_gamma=False]
    members:
      fit: [returns]
      innovations: attribute
      mean: attribute
      negative_gamma: attribute
      simulate: [params, days, paths=1, seed=None, burn=1000]
      volatility: attribute
    fields: [mean, volatility, innovations, negative_gamma]
  tailbook.TwoStep:
    arguments: [model=GARCH-norm, innovations='std', rescale=False]
    members: {innovations: attribute, model: attribute, rescale: attribute, shortest_window: attribute}
    fields: [model, innovations, rescale]
  tailbook.Unbiased:
    arguments: [family='norm', shape=5.0, resamples=10000, seed=0]
    members: {family: attribute, resamples: attribute, seed: attribute, shape: attribute, shortest_window: attribute}
    fields: [family, shape, resamples, seed]
  tailbook.average:
    arguments: [forecasts, weights=None, name='average']
  tailbook.backtest:
    arguments: [forecasts, alpha, tests=None, '*', simulations=10000, seed=0, p_values='asymptotic']
  tailbook.compare:
    arguments: [forecasts, alpha, level=0.9, '*', simulations=2000, seed=0]
  tailbook.data.catalogue:
    arguments: []
  tailbook.data.daily_aggregates:
    arguments: [prices, volumes]
  tailbook.data.equal_weighted:
    arguments: [prices]
  tailbook.data.factor_sum:
    arguments: [factors]
  tailbook.data.load_returns:
    arguments: [name, start=None, end=None, '*', calendar='trading', stand_in=False, bundled=False, vendor_draw=0]
  tailbook.data.load_table:
    arguments: [name, start=None, end=None, '*', stand_in=False, vendor_draw=0]
  tailbook.data.read_forecasts:
    arguments: [path, '*', alpha=None, return_column=None, loss_column=None, var_column=None, es_column=None, pit_column=None,
      sigma_column=None, '**layout']
  tailbook.data.read_panel:
    arguments: [folder, price='Adj Close', volume='Volume', stocks=None, '**layout']
  tailbook.data.read_returns:
    arguments: [path, column=None, '*', kind=None, units=None, price_changes=False, skip_nonpositive=False, '**layout']
  tailbook.data.read_table:
    arguments: [path, '**layout']
  tailbook.data.reader.columns.read_forecasts:
    arguments: [path, '*', alpha=None, return_column=None, loss_column=None, var_column=None, es_column=None, pit_column=None,
      sigma_column=None, '**layout']
  tailbook.data.reader.columns.read_table:
    arguments: [path, '**layout']
  tailbook.data.reader.read_forecasts:
    arguments: [path, '*', alpha=None, return_column=None, loss_column=None, var_column=None, es_column=None, pit_column=None,
      sigma_column=None, '**layout']
  tailbook.data.reader.read_returns:
    arguments: [path, column=None, '*', kind=None, units=None, price_changes=False, skip_nonpositive=False, '**layout']
  tailbook.data.reader.read_table:
    arguments: [path, '**layout']
  tailbook.data.sum_of_prices:
    arguments: [prices, matched=True]
  tailbook.data.traded_value:
    arguments: [prices, volumes, matched=True]
  tailbook.data.volume_weighted:
    arguments: [prices, volumes, matched=True]
  tailbook.evaluation.backtest:
    arguments: [forecasts, alpha, tests=None, '*', simulations=10000, seed=0, p_values='asymptotic']
  tailbook.evaluation.compare:
    arguments: [forecasts, alpha, level=0.9, '*', simulations=2000, seed=0]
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
  tailbook.forecasting.ARMA:
    arguments: [forecaster=GARCH-norm]
    members: {forecaster: attribute, shortest_window: attribute}
    fields: [forecaster]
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
    arguments: [name, returns, law, tomorrow, params, loglik, converged, 'flags=Series([], Name: flag, dtype: object)',
      tomorrow_flag='']
    members:
      __len__: []
      adjusted: [alpha, var, es]
      between: [start=None, end=None]
      caution: attribute
      converged: attribute
      degenerate: attribute
      es: [alpha]
      expectile: [alpha]
      flags: attribute
      from_parts: [returns, mu, sigma, law, name='your model', '*', tomorrow=None]
      law: attribute
      loglik: attribute
      mu: attribute
      name: attribute
      params: attribute
      pit: attribute
      plot: [alpha=0.025, ax=None]
      returns: attribute
      shocks: attribute
      short: []
      sigma: attribute
      table: [alpha=0.025]
      tomorrow: attribute
      tomorrow_flag: attribute
      var: [alpha]
      with_parts: ['*', mu=None, sigma=None, law=None, name=None, tomorrow=None]
    fields: [name, returns, law, tomorrow, params, loglik, converged, flags, tomorrow_flag]
  tailbook.forecasting.HS:
    arguments: [quantile='linear']
    members: {quantile: attribute, shortest_window: attribute}
    fields: [quantile]
  tailbook.forecasting.MarkovGARCH:
    arguments: [params=None]
    members:
      params: attribute
      shortest_window: attribute
      simulate: [days, paths=1, seed=None, burn=1000]
    fields: [params]
  tailbook.forecasting.Sequential:
    arguments: [forecaster]
    members: {forecaster: attribute, shortest_window: attribute}
    fields: [forecaster]
  tailbook.forecasting.TwoStep:
    arguments: [model=GARCH-norm, innovations='std', rescale=False]
    members: {innovations: attribute, model: attribute, rescale: attribute, shortest_window: attribute}
    fields: [model, innovations, rescale]
  tailbook.forecasting.Unbiased:
    arguments: [family='norm', shape=5.0, resamples=10000, seed=0]
    members: {family: attribute, resamples: attribute, seed: attribute, shape: attribute, shortest_window: attribute}
    fields: [family, shape, resamples, seed]
  tailbook.forecasting.average:
    arguments: [forecasts, weights=None, name='average']
  tailbook.forecasting.bootstrap_unbiased_var:
    arguments: [samples, alpha, family='norm', '*', shape=None, resamples=10000, seed=0]
  tailbook.forecasting.empirical_law:
    arguments: [sample, tail=None]
  tailbook.forecasting.equal_weighted:
    arguments: [prices]
  tailbook.forecasting.factor_sum:
    arguments: [factors]
  tailbook.forecasting.filtered_tails:
    arguments: [returns, model, alpha, window=1000, refit_every=1, '*', tail=0.1, draws=None, seed=0, thorough=True]
  tailbook.forecasting.historical_tails:
    arguments: [returns, alpha, window=1000]
  tailbook.forecasting.multi_day_forecast:
    arguments: [returns, model, horizon=10, window=1000, refit_every=1, n_jobs=None, '*', expanding=False, paths=5000,
      seed=0]
  tailbook.forecasting.overlapping_forecast:
    arguments: [daily, horizon=10, '*', paths=5000, seed=0]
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
  tailbook.headlines: {}
  tailbook.headlines.Effect:
    arguments: [estimate, error, freedom, below=1.0, above=1.0]
    members: {__getitem__: attribute, __iter__: attribute, __len__: attribute, above: attribute, below: attribute,
      count: attribute, error: attribute, estimate: attribute, freedom: attribute, high: attribute, index: attribute,
      low: attribute, p_value: attribute, verdict: attribute}
  tailbook.headlines.PLANS: {}
  tailbook.headlines.Task:
    arguments: [study, name, returns, in_panel, varied=()]
    members: {__getitem__: attribute, __iter__: attribute, __len__: attribute, count: attribute, in_panel: attribute,
      index: attribute, name: attribute, returns: attribute, study: attribute, varied: attribute}
  tailbook.headlines.artificial_effects:
    arguments: [seed, resamples=400]
  tailbook.headlines.document_series:
    arguments: [load, plan, start='1900', most=None]
  tailbook.headlines.market_effects:
    arguments: [results, resamples=2000]
  tailbook.headlines.measure:
    arguments: [task]
  tailbook.headlines.panel_series:
    arguments: [load, table, start='1900', most=None]
  tailbook.headlines.pooled_effect:
    arguments: [first, second, form='gap', '*', block=None, by_year=False, resamples=2000]
  tailbook.headlines.questions:
    arguments: []
  tailbook.headlines.simulate:
    arguments: [task]
  tailbook.headlines.simulated_effects:
    arguments: [results]
  tailbook.headlines.varied_effects:
    arguments: [results]
  tailbook.law:
    arguments: [name, '**params']
  tailbook.laws.Law:
    arguments: []
    members:
      batch: attribute
      cdf: [x]
      draw: [uniforms]
      es: [alpha]
      expectile: [alpha]
      mean: []
      mirrored: []
      partial_mean: [x]
      pit: [x]
      quantile: [p]
      sample: [size=(), seed=None]
      tail_sd: [alpha]
      take: [days]
      var: [alpha]
  tailbook.laws.empirical_law:
    arguments: [sample, tail=None]
  tailbook.laws.fit_pareto:
    arguments: [returns, tail=0.1]
  tailbook.laws.law:
    arguments: [name, '**params']
  tailbook.load_returns:
    arguments: [name, start=None, end=None, '*', calendar='trading', stand_in=False, bundled=False, vendor_draw=0]
  tailbook.model_risk: {}
  tailbook.model_risk.backtest_corrections:
    arguments: [forecasts, alpha, tests=None, window=250, '*', step=None, shift_var=False, level=0.05]
  tailbook.model_risk.loss_measures:
    arguments: [returns, forecast, over_cost=1.0, under_cost=1.0]
  tailbook.model_risk.mincer_zarnowitz:
    arguments: [proxy, variance]
  tailbook.model_risk.multiplier_gaps:
    arguments: [returns, forecasts, alpha, window=2000, degree=0]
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
      aic: attribute
      at_bound: attribute
      bic: attribute
      converged: attribute
      degenerate: attribute
      flag: attribute
      forecast: [horizon=1, '*', paths=50000, seed=0]
      law: attribute
      loglik: attribute
      model: attribute
      mu: attribute
      next_mean: attribute
      next_sigma: attribute
      params: attribute
      plot: []
      residuals: attribute
      sigma: attribute
      simulate: [days, paths=1, seed=None]
      std_errors: attribute
      summary: []
  tailbook.models.Law:
    arguments: []
    members:
      batch: attribute
      cdf: [x]
      draw: [uniforms]
      es: [alpha]
      expectile: [alpha]
      mean: []
      mirrored: []
      partial_mean: [x]
      pit: [x]
      quantile: [p]
      sample: [size=(), seed=None]
      tail_sd: [alpha]
      take: [days]
      var: [alpha]
  tailbook.models.Model:
    arguments: [mean='constant', volatility='garch', innovations='norm', '*', negative_gamma=False]
    members:
      fit: [returns]
      innovations: attribute
      mean: attribute
      negative_gamma: attribute
      simulate: [params, days, paths=1, seed=None, burn=1000]
      volatility: attribute
    fields: [mean, volatility, innovations, negative_gamma]
  tailbook.models.fit_pareto:
    arguments: [returns, tail=0.1]
  tailbook.models.law:
    arguments: [name, '**params']
  tailbook.models.simulate_batches:
    arguments: [model, params, days, paths, seed=None, burn=1000]
  tailbook.read_returns:
    arguments: [path, column=None, '*', kind=None, units=None, price_changes=False, skip_nonpositive=False, '**layout']
  tailbook.reporting.Chapter:
    arguments: [name, namespace]
    members:
      cut_to_dates: [data]
      data: [name, start=None, end=None]
      expect: ['*statements']
      figure: [name, figure, caption]
      finish: [summary]
      label: [name, usual='']
      map: [function, tasks, title, '*', keep_fits=True]
      name: attribute
      not_used: [name, reason]
      notice: [facts, conclusion='', holds=None]
      own_data: attribute
      own_returns: []
      own_series: []
      parameters: attribute
      returns: [name, start=None, end=None, calendar='trading', bundled=False]
      table: [name, table]
  tailbook.reporting.Comparisons:
    arguments: [agree, clear=True]
    members:
      agree: attribute
      clear: attribute
      from_gaps: [gaps, errors]
    fields: [agree, clear]
  tailbook.reporting.Estimate:
    arguments: [value, error=None, low=None, high=None]
    members: {error: attribute, high: attribute, low: attribute, value: attribute}
    fields: [value, error, low, high]
  tailbook.reporting.Lesson:
    arguments: [name, namespace]
    members:
      cut_to_dates: [data]
      data: [name, start=None, end=None]
      expect: ['*statements']
      explore: [name, draw, caption, '**sliders']
      figure: [name, figure, caption]
      finish: [summary='']
      label: [name, usual='']
      map: [function, tasks, title, '*', keep_fits=True]
      name: attribute
      not_used: [name, reason]
      notice: [facts, conclusion='', holds=None]
      own_data: attribute
      own_returns: []
      own_series: []
      parameters: attribute
      returns: [name, start=None, end=None, calendar='trading', bundled=False]
      series: [name, start, end]
      show: [name, table, title, digits=2]
      table: [name, table]
      usable_window: [returns]
  tailbook.reporting.Misprint:
    arguments: [evidence, corrected='']
    members: {__getitem__: attribute, __iter__: attribute, __len__: attribute, corrected: attribute, count: attribute,
      evidence: attribute, index: attribute}
  tailbook.reporting.Page:
    arguments: []
    members:
      figure: [name, figure, caption]
      map: [function, tasks, title, '*', keep_fits=True]
      table: [name, table]
  tailbook.reporting.Study:
    arguments: [name, namespace]
    members:
      agreement: ['*tables']
      cells: [table=None]
      check_refits: [name, sparse, daily, every, digits=3]
      claim: [key, checks, evidence='', '*', grade=None, variant=None, on_printed=None]
      compare: [table, reproduced, departures=None, '*', grade=None, tried='', misprints=None, quantity=None]
      conclusions: attribute
      cut_to_dates: [data]
      data: [name, start=None, end=None]
      downgrade: [name, reason]
      expect: ['*statements']
      explain: [table, variants=None, '*', block='', tried='', misprints=None]
      figure: [name, figure, caption]
      finish: [summary]
      grade: ['*names']
      label: [name, usual='']
      map: [function, tasks, title, '*', keep_fits=True]
      name: attribute
      not_used: [name, reason]
      notice: [facts, conclusion='', holds=None]
      own_data: attribute
      own_returns: []
      own_series: []
      parameters: attribute
      printed: [table, '*', levels=False, text=False]
      returns: [name, start=None, end=None, calendar='trading', bundled=False]
      scaled_down: [text]
      show: [table, rows='', columns='']
      show_variants: ['*tables']
      table: [name, table]
  tailbook.reporting.committed_results:
    arguments: []
  tailbook.reporting.committed_tables:
    arguments: []
  tailbook.reporting.describe:
    arguments: [returns]
  tailbook.reporting.plain:
    arguments: [text]
  tailbook.reporting.say:
    arguments: [text]
  tailbook.reporting.say_later:
    arguments: []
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
    options: {--column: value, --security: value, --kind: value, --units: value, --price-changes: flag, --skip-nonpositive: flag,
      --date-column: value, --dates: value, --decimal: value, --delimiter: value, --encoding: value, --sheet: value,
      --skip-lines: value}
  report:
    arguments: [file]
    options: {--out: value, -p: value, --parameter: value, --jobs: value, --column: value, --security: value, --kind: value,
      --units: value, --price-changes: flag, --skip-nonpositive: flag, --date-column: value, --dates: value, --decimal: value,
      --delimiter: value, --encoding: value, --sheet: value, --skip-lines: value}
  backtest:
    arguments: [file]
    options: {--alpha: required value, --format: value, --seed: value, --p-values: value, --return-column: value,
      --loss-column: value, --var-column: value, --es-column: value, --pit-column: value, --sigma-column: value,
      --security: value, --date-column: value, --dates: value, --decimal: value, --delimiter: value, --encoding: value,
      --sheet: value, --skip-lines: value}
  series:
    arguments: []
    options: {}
  data:
    arguments: []
    options: {}
  cache:
    arguments: []
    options: {--clear: flag}
  sensitivity:
    arguments: [study='all']
    options: {--jobs: value, --out: value, --ranges: value}
  verify:
    arguments: []
    options: {--run: value, --results: value, --tolerance: value, --exact: flag}
  promote:
    arguments: []
    options: {--run: value, --results: value}
  students:
    arguments: []
    options: {--out: value}
make targets: [quick, paper, sensitivity, verify, results, data, test, snapshots, lint, lab, book, students, bench,
  cluster, env, lock, floors, clean, help]
notebooks:
  distribution-vs-volatility.ipynb: {data_file: str, data_options: dict, assets: list, start: str, end: str, forecast_days: int,
    refit_every: int, alpha: float, paths: int, resamples: int}
  es-model-risk.ipynb: {data_file: str, data_options: dict, start: str, end: str, assets_start: str, window: int,
    refit_every: int, backtest_days: int, es_alpha: float, var_alpha: float, step: float, bias_paths: int, simulated_days: int,
    replications: int, short_series: int, jump_paths: int, side_refit_every: int}
  evt-es-tests.ipynb: {data_file: str, data_options: dict, stocks: list, start: str, end: str, forecast_days: int,
    pre_crisis_start: str, crisis_start: str, crisis_end: str, refit_every: int, fhs_refit_every: int, tail: float,
    paths: int, horizon: int, simulations: int, test_samples: int}
  findings.ipynb: {alpha: float}
  lessons/01-estimation-error.ipynb: {data_file: str, data_options: dict, window: int, alpha: float}
  lessons/02-tails-skew-leverage.ipynb: {data_file: str, data_options: dict, window: int, alpha: float}
  lessons/03-extreme-values.ipynb: {data_file: str, data_options: dict, window: int, alpha: float, tail: float}
  lessons/04-backtesting.ipynb: {data_file: str, data_options: dict, window: int, alpha: float, es_alpha: float}
  lessons/05-scores.ipynb: {data_file: str, data_options: dict, window: int, alpha: float}
  lessons/06-aggregation.ipynb: {data_file: str, data_options: dict, panel_file: str, window: int, alpha: float}
  lessons/07-model-disagreement.ipynb: {data_file: str, data_options: dict, window: int, alpha: float}
  lessons/08-model-corrections.ipynb: {data_file: str, data_options: dict, window: int, alpha: float}
  lessons/09-volatility-forecasts.ipynb: {data_file: str, data_options: dict, window: int}
  lessons/10-how-results-go-wrong.ipynb: {data_file: str, data_options: dict, window: int, alpha: float}
  model-risk-measures.ipynb: {data_file: str, data_options: dict, start: str, end: str, crisis_start: str, crisis_end: str,
    window: int, refit_every: int, var_alpha: float, es_alpha: float}
  primer.ipynb: {data_file: str, data_options: dict, window: int, alpha: float}
  scoring-model-risk.ipynb: {data_file: str, data_options: dict, assets: list, start: str, end: str, alpha: float,
    window: int, refit_every: int, multiplier_days: int, evaluation_days: int, ranking_paths: int, replications: int,
    decomposition_paths: int, subadditivity_paths: int, simulation_refit_every: int, histogram_paths: int, checked_paths: int}
  since-publication.ipynb: {data_file: str, data_options: dict, start: str, panel: str, most_series: int, choices: list,
    varied_series: int, paths: int, worlds: int, resamples: int}
  synthesis.ipynb: {assets: list, first_test_day: str, stress_start: str, end: str, window: int, calibration: int,
    refit_every: int, alpha: float, panel_stocks: int, further_refit_every: int}
  systemic-risk.ipynb: {data_file: str, data_options: dict, volume_file: str, start: str, end: str, windows: list,
    alphas: list, refit_every: int, resamples: int}
  unbiased-var.ipynb: {data_file: str, data_options: dict, runs: int, resamples: int, replications: int, long_window: int,
    refit_every: int}
  volatility-model-risk.ipynb: {data_file: str, data_options: dict, assets: list, start: str, end: str, refit_every: int,
    days: int, paths: int, simulated_refit_every: int, pair_paths: int, estimation_paths: int, unbounded_egarch: bool}
  your-data.ipynb: {data_file: str, data_options: dict, window: int, refit_every: int, var_alpha: float, es_alpha: float}
