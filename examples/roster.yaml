# Staff an early and a late shift each day, and keep the busiest nurse's load low.
# The nurses are interchangeable.
parameters:
  nurses: [ann, bo, cy, di]
  shifts: [early, late, off]               # "off" is a name here, not false
  days: 3
variables:
  work: {index: [nurses, 1..days], domain: shifts}
  busiest: 0..days
constraints:
  - all(count(work[:, d], s) == 1 for d in range(1, days + 1) for s in [early, late])
  - all(implies(work[p, d] == late, work[p, d + 1] != early) for p in nurses for d in range(1, days))
  - all(days - count(work[p, :], off) <= busiest for p in nurses)
minimize: busiest
search: work
