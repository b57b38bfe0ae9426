extends: pakistan13
title: Partial protection from oral vaccine in 13 districts
description: >-
  The 13 districts with the vaccinated kept apart from the immune, and infected at 0.15 of the
  force. The campaign calendar is synthetic: three national rounds a year, and a fourth in the
  districts at most risk.
surveillance: null
# The equilibrium has no season, and infections take some years to find their cycle.
time: {start: 2016-01-01, years: 10, burn_in_years: 5}
ensemble: {engine: cohorts, replicates: 20}

demography: {ages: {distribution: stable}}
start: {state: equilibrium}
vaccination:
  effectiveness: 0.85
  routine: {ages_days: [42]}
  campaigns: {every_days: null, calendar: resources/opv/campaigns.csv}

comparison: {}
sensitivity:
  outcome: cases
  ranges:
    disease.r0: {within: 0.2}
    vaccination.effectiveness: [0.75, 0.95]
    vaccination.take: [0.6, 1]
    importation.infections: [1, 5]
    seasonality.amplitude: [0.1, 0.5]
  morris: {trajectories: 10}

scenarios:
  as_published: null
  waning:
    title: Protection wanes in 3 years
    vaccination: {waning_years: 3}
  more_rounds:
    title: Two more rounds a year from 2023
    begins: 2023-01-01
    vaccination: {campaigns: {extra: [{per_year: 2}]}}
