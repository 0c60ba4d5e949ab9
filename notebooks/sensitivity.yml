# How `make sensitivity` measures each study. A study that costs less has more draws.
#   draws: the runs on changed data
#   parameters: what it changes in paper.yml, only to shorten simulations
#   simulated: the tables that those changes move, which get no range
model-risk-measures:
  draws: 18
