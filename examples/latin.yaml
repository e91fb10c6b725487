# A Latin square: each symbol once in every row and column.
# Rows, columns and symbols are each interchangeable, and the three can exchange roles.
parameters:
  n: 4
variables:
  square: {shape: [n, n], domain: 1..n}
constraints:
  - all(all_different(square[i, :]) for i in range(n))
  - all(all_different(square[:, j]) for j in range(n))
