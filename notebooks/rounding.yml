# The values that rounding alone moves far, which `tailbook verify` holds to a looser rule.
# A value is meant if one of these words is in the name of its table, row or column.
synthesis:
  # On some windows these likelihoods have several peaks, and rounding decides which one the search finds.
  - APARCH
  - fGARCH
  - Markov GARCH
  # These set every model against those.
  - agreement.csv
  - average.csv
  - gaps.csv
  - rank
since-publication:
  # These findings rest on APARCH, on GED laws in short windows, or on the FZ search.
  - distribution-vs-volatility
  - evt-es-tests
  - model-risk-measures
  - tracks-the-truth
  - captures-half
  # These count their verdicts and intervals.
  - chance.csv
  - coverage.csv
  - verdicts.csv
scoring-model-risk:
  # The Markov-switching GARCH again, and the errors of the rank correlations that include it.
  - DGP2 | MS
  - table-3.3.2-standard-errors.csv
volatility-model-risk:
  # The variant with no bound has a rough likelihood, and many of its fits stop where rounding leads them.
  - EGARCH
