title: Wild poliovirus in 13 districts of Pakistan
description: >-
  A hand-tuned study of 13 districts. Its populations, coverage and starting immunity are modelling
  assumptions, not census or survey figures; they come from the Pakistan Polio SEIR Model
  calibration study (G. Chabot-Couture, 2026).
districts: resources/pakistan13/districts.csv
surveillance:
  - resources/pakistan/wpv1_cases_district.csv
  - resources/pakistan/wpv1_cases_province.csv
time: {start: 2006-01-01, years: 20, burn_in_years: 10}
ensemble: {engine: agents, replicates: 8, seed: 1}
report: {years: [2020, 2025]}

disease:
  r0: 6
  latent: {distribution: gamma, mean: 3, shape: 3}
  infectious: {distribution: normal, mean: 28, sd: 3}
seasonality: {amplitude: 0.3, peak_day: 245}
coupling: {k: 0.005, b: 0.5, c: 1.5, scaling: mean, max_export: 0.2}
demography:
  birth_rate: 29
  death_rate: 7
  ages: {distribution: exponential, scale_years: 65}
vaccination:
  routine: {ages_days: [270]}
  campaigns: {every_days: 180}
importation: {infections: 3, every_days: 30}

scenarios:
  baseline: {}
  # The published run lost a day of shedding to the order of its LASER components.
  as_published:
    disease: {r0: 5.786, infectious: {mean: 27}}
