title: An outbreak in a closed town
description: >-
  A synthetic town of 100,000 people, none of them immune, of whom 100 are exposed on the first
  day. One scenario sets the same outbreak in a city of 500,000, against its hospital beds; the
  shares admitted and dying are illustrative.
districts: resources/outbreak/districts.csv
time: {start: 2025-01-01, years: 2}
ensemble: {engine: mean_field, replicates: 1}

disease:
  r0: 2.5
  latent: {distribution: exponential, mean: 5}
  infectious: {distribution: exponential, mean: 7}
start: {exposed: 100}

outbreak: {}
sensitivity:
  outcome: peak
  ranges:
    disease.r0: [2, 3]
    disease.latent.mean: [3, 7]
    disease.infectious.mean: [5, 9]
    start.exposed: [10, 200]
  sobol: {samples: 128}

scenarios:
  baseline:
    title: No measures
  measures:
    title: Distancing and masks
    measures:
      - {distancing: 0.5, masks: {effect: 0.5, use: 0.7}}
  city:
    title: A city of 500,000
    demography: {population: 500000}
    care:
      admission_share: 0.05
      stay_days: 10
      beds: 1000
      critical_share: 0.15
      fatality_ratio: 0.005
