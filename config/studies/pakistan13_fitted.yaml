extends: pakistan13
title: Wild poliovirus in 13 districts of Pakistan, fitted
description: >-
  The 13-district study, started at equilibrium and fitted to the cases that those districts
  reported. Populations and coverage remain modelling assumptions, from the Pakistan Polio SEIR
  Model calibration study (G. Chabot-Couture, 2026).
time: {start: 2017-01-01, years: 9, burn_in_years: 1}
# Draws of the fit differ several-fold in their cases, so a mean of 8 would be mostly chance.
ensemble: {replicates: 50}
report: null

demography: {ages: {distribution: stable}}
start: {state: equilibrium, infections: 0}
importation: {places: [Balochistan, ICT, KP, Punjab, Sindh]}

calibration:
  step_days: 7
  sampler: {walkers: 24, stages: 3, steps: 120}
  parameters:
    disease.r0: {distribution: lognormal, median: 3, sigma: 0.5}
    coupling.k: {distribution: logitnormal, median: 0.02, sigma: 1}
    importation.infections: {distribution: lognormal, median: 3, sigma: 1}
    effects.importation.year.*: {distribution: lognormal, median: 1, sigma: 1.2}
    effects.reporting.district.*: {distribution: lognormal, median: 1, sigma: 1}
    reporting.overdispersion: {distribution: lognormal, median: 1, sigma: 1}

scenarios:
  as_published: null
