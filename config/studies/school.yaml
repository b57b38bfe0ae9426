title: An outbreak among students and staff
description: >-
  A synthetic school system of 10,000 students and 1,000 staff. R0, the stage durations and the ten
  first infections are illustrative.
districts: resources/school/districts.csv
time: {start: 2025-09-01, years: 1}
ensemble: {engine: cohorts, replicates: 50}

disease:
  r0: 2.5
  latent: {distribution: exponential, mean: 5}
  infectious: {distribution: exponential, mean: 7}
mixing:
  groups: {names: [students, staff], sizes: [10000, 1000], contacts: [[15, 4], [4, 8]]}
start: {infections: 10}

comparison: {}
outbreak: {}

scenarios:
  baseline:
    title: No measures
  fewer_contacts:
    title: Contacts −40%
    measures: [{distancing: 0.4}]
  half_attendance:
    title: Attendance −50%
    measures: [{factor: 0.5}]
  less_transmission:
    title: Transmission −30%
    measures: [{factor: 0.7}]
