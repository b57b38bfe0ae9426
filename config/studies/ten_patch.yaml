title: A wave along ten patches
description: >-
  Ten synthetic patches of 50,000 people, 50 km apart on a line, with 20 infections in the first.
  It shows how the season and the direction of coupling shape a travelling epidemic.
districts: resources/ten_patch/districts.csv
time: {start: 2025-01-01, years: 3}
ensemble: {engine: mean_field, replicates: 1}

disease:
  r0: 6
  latent: {distribution: exponential, mean: 10}
  infectious: {distribution: exponential, mean: 14}
seasonality: {amplitude: 0.3, peak_day: 243}
coupling: {k: 0.15, b: 0.5, c: 1.5, scaling: row}
demography: {birth_rate: 35, death_rate: 35}

outbreak: {}
sensitivity:
  outcome: peak
  grid:
    coupling.k: [0.01, 0.05, 0.1, 0.15, 0.2]
    seasonality.amplitude: [0, 0.15, 0.3]
    disease.r0: [4, 6, 8]

scenarios:
  export: {}
  import:
    seasonality: {peak_day: 213}
    coupling: {direction: import}
