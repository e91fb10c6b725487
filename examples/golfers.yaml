# Social golfers: they play in equal groups each week, and no two meet twice.
# Weeks are interchangeable, so are golfers, and so are the group numbers within each week.
parameters:
  weeks: 3
  groups: 3
  size: 2
  golfers: groups * size
variables:
  group: {shape: [weeks, golfers], domain: 1..groups}
constraints:
  - all(count(group[w, :], g) == size for w in range(weeks) for g in 1..groups)
  - all(sum(group[w, a] == group[w, b] for w in range(weeks)) <= 1
        for a in range(golfers) for b in range(a))
