# Three interchangeable people, each with a shift and a set of tools.
parameters:
  people: [ann, bo, cy]
  shifts: [early, late, off]
variables:
  shift: {index: [people], domain: shifts}
  tools: {index: [people], set_of: 1..2}
constraints:
  - count(shift, off) == 1
  - all(card(tools[p]) == 1 for p in people)
