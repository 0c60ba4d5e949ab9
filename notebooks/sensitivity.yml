# How `make sensitivity` measures each study.
#   draws: the runs on changed data
#   parameters: what it changes in paper.yml, only to shorten experiments whose numbers get no range
#   simulated: how the names of the tables or rows that those changes move begin
model-risk-measures:
  draws: 8
evt-es-tests:
  draws: 8
  parameters: {horizon: 1, test_samples: 1, pre_crisis_start: "2006-07-01", crisis_end: "2008-07-01"}
distribution-vs-volatility:
  draws: 8
  parameters: {paths: 2}
  simulated: [Table 17, Table 18, lowest MAE]
unbiased-var:
  draws: 8
  parameters: {runs: 1000, replications: 8}
  simulated: [Table 3, Table 4, Table 5, Table 6, Table 7, Table 8, Table 9]
volatility-model-risk:
  draws: 8
  parameters: {days: 4100, paths: 1, simulated_refit_every: 1000, pair_paths: 1, estimation_paths: 1, unbounded_egarch: false}
  simulated: [Table 4.3.2, Table 4.5.3, Table 4.6.1, Table 4.B.1]
systemic-risk:
  draws: 8
scoring-model-risk:
  draws: 8
  parameters:
    ranking_paths: 2
    histogram_paths: 2
    decomposition_paths: 2
    subadditivity_paths: 2
    replications: 1
    checked_paths: 0
    simulation_refit_every: 1000
  simulated: [Table 3.3.2]
es-model-risk:
  draws: 8
  parameters: {bias_paths: 2, short_series: 1, replications: 1, jump_paths: 1, simulated_days: 1300, side_refit_every: 1000}
  simulated: [Table 2.2.1, Table 2.E.1, Table 2.3.1]
