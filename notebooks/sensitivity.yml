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
