extends: outbreak
title: R0, β and γ from an outbreak's case series
description: >-
  The cases are synthetic: the first 120 days of one stochastic run of the outbreak study, in which
  R0 is 2.5, β is 0.357 and γ is 0.143.
surveillance: [resources/outbreak/synthetic_cases.csv]
time: {years: 1}
reporting: {infections_per_case: 1}

growth: {}
sensitivity: null
calibration:
  method: maximum_likelihood
  resolution: as_reported
  parameters:
    disease.r0: {distribution: lognormal, median: 2, sigma: 0.5}
    disease.infectious.mean: {distribution: lognormal, median: 10, sigma: 0.35}
    # Chance in the first weeks shifts the whole outbreak in time, which this takes up.
    start.exposed: {distribution: lognormal, median: 100, sigma: 0.5}
    reporting.overdispersion: {distribution: lognormal, median: 0.01, sigma: 1.5}

scenarios:
  city: null
