title: Wild poliovirus in the 130 districts of Pakistan
description: >-
  Census populations and UN birth rates, death rates and ages, fitted to the wild type 1 cases
  reported since 2018. No calendar of campaigns is at hand, so five national rounds a year are
  assumed, with a fitted effect of each year on their coverage. Contacts by age are assumed too.
  Azad Kashmir and Gilgit-Baltistan are not modelled.
districts:
  path: resources/pakistan/districts.csv
  columns: {population: population_2017}
surveillance:
  - resources/pakistan/wpv1_cases_district.csv
  - resources/pakistan/wpv1_cases_province.csv
rates: [resources/pakistan/years.csv]
time: {start: 2017-01-01, years: 15, burn_in_years: 1}
ensemble: {engine: cohorts, replicates: 100, seed: 1}
output: {every_days: 28}
report: {years: [2020, 2025]}

disease: {r0: 5}
seasonality: {amplitude: 0.3, peak_day: 245}
coupling: {k: 0.05, b: 0.5, c: 2, scaling: row}
mixing:
  # Older people take part at a fifth of a young child's rate, which leaves the under-fives
  # four fifths of all transmission.
  age_bands: {edges_years: [5], contacts: [[1, 1.3], [0.2, 0.26]]}
demography:
  ages: {distribution: table, table: resources/pakistan/ages_2020.csv}
start: {state: equilibrium}
vaccination:
  unreachable: 0.03
  take: 0.234 # One dose of bivalent OPV against type 1 (O'Reilly et al., Lancet 2012).
  routine: {ages_days: [42, 70, 98]}
  campaigns: {every_days: 73, coverage: 0.8}
# Into every district, so that no reported case has a say in the choice.
importation: {infections: 0.1, every_days: 28}

calibration:
  step_days: 7
  sampler: {walkers: 32, stages: 4, steps: 125}
  validation: {years: [2020, 2021, 2022, 2023, 2024, 2025, 2026]}
  parameters:
    disease.r0: {distribution: lognormal, median: 5, sigma: 0.4}
    coupling.k: {distribution: logitnormal, median: 0.05, sigma: 1}
    vaccination.unreachable: {distribution: logitnormal, median: 0.03, sigma: 0.7}
    effects.unreachable.covariate.zero_dose: {distribution: normal, mean: 0.5, sd: 0.4}
    effects.campaigns.year.*: {distribution: lognormal, median: 1, sigma: 1}
    importation.infections: {distribution: lognormal, median: 0.1, sigma: 0.7}
    effects.importation.covariate.zero_dose: {distribution: normal, mean: 0, sd: 0.5}
    effects.importation.province.*: {distribution: lognormal, median: 1, sigma: 1}
    effects.importation.year.*: {distribution: lognormal, median: 1, sigma: 1}
    effects.reporting.district.*: {distribution: lognormal, median: 1, sigma: 1, range_km: 100}
    reporting.overdispersion: {distribution: lognormal, median: 1, sigma: 1}

comparison: {baseline: baseline}
scenarios:
  baseline:
    title: Today's programme
  more_rounds:
    title: Two more rounds a year everywhere
    begins: 2027-01-01
    vaccination: {campaigns: {extra: [{start: 2027-01-01, per_year: 2}]}}
  focused_rounds:
    title: The same extra doses in the 20 districts at most risk
    begins: 2027-01-01
    vaccination:
      campaigns:
        extra: [{start: 2027-01-01, per_year: 2, places: {highest_risk: 20}, concentrate: true}]
  outreach:
    title: Half of the unreachable reached in 20 districts
    begins: 2027-01-01
    vaccination:
      outreach: [{date: 2027-01-01, share: 0.5, places: {highest_risk: 20}}]
  pause:
    title: A six-month pause
    begins: 2027-01-01
    vaccination: {campaigns: {pauses: [{start: 2027-01-01, end: 2027-06-30}]}}
  no_importation:
    title: No importation
    begins: 2027-01-01
    importation: {infections: 0}
