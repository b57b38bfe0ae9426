title: An outbreak in a closed town
description: >-
  A synthetic town of 100,000 people, none of them immune, of whom 100 are exposed on the first
  day.
districts: resources/outbreak/districts.csv
time: {start: 2025-01-01, years: 2}
ensemble: {engine: mean_field, replicates: 1}

disease:
  r0: 2.5
  latent: {distribution: exponential, mean: 5}
  infectious: {distribution: exponential, mean: 7}
start: {exposed: 100}

scenarios:
  baseline:
    title: No measures
  measures:
    title: Distancing and masks
    measures:
      - {distancing: 0.5, masks: {effect: 0.5, use: 0.7}}
