# Social golfers with a set variable for each group.
# The golfers are now interchangeable elements, and each week's groups interchangeable variables.
parameters:
  weeks: 3
  groups: 3
  size: 2
variables:
  team: {shape: [weeks, groups], set_of: 1..groups*size}
constraints:
  - all(card(t) == size for week in team for t in week)
  - all(card(team[w, g] & team[w, h]) == 0 for w in range(weeks) for g in range(groups) for h in range(g))
  - all(card(s & t) <= 1 for w in range(weeks) for u in range(w) for s in team[w] for t in team[u])
