# Plug cards into racks, at the least price. A rack's model sets its power and its connectors.
# Racks are interchangeable: a rack's model and its row of cards move together.
parameters:
  racks: 4
  models: [none, small, large]
  power: {none: 0, small: 150, large: 200}
  connectors: {none: 0, small: 8, large: 16}
  price: {none: 0, small: 150, large: 200}
  need: [20, 40, 50, 75]                   # the power of one card of each type
  demand: [4, 2, 2, 1]
  types: len(need)
variables:
  model: {shape: [racks], domain: models}
  cards: {shape: [racks, types], domain: 0..max(demand)}
constraints:
  - all(sum(need[t] * cards[r, t] for t in range(types)) <= power[model[r]] for r in range(racks))
  - all(sum(cards[r, :]) <= connectors[model[r]] for r in range(racks))
  - all(sum(cards[:, t]) == demand[t] for t in range(types))
minimize: sum(price[m] for m in model)
