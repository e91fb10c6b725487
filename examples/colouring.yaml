# Colour the Petersen graph so that neighbours differ.
# The colours are interchangeable, and the graph has 120 automorphisms.
parameters:
  colours: [red, green, blue]
  n: 10
  edges: [[0, 1], [1, 2], [2, 3], [3, 4], [4, 0],     # the outer ring
          [0, 5], [1, 6], [2, 7], [3, 8], [4, 9],     # the spokes
          [5, 7], [7, 9], [9, 6], [6, 8], [8, 5]]     # the inner star
variables:
  colour: {shape: [n], domain: colours}
constraints:
  - all(colour[u] != colour[v] for u, v in edges)
