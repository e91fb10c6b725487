# Label a graph's vertices so that the labels differ, and so do the differences along the edges.
# This is the prism K3 x P2: 12 automorphisms, and every label can be turned into 9 - label.
parameters:
  n: 6
  edges: [[0, 1], [1, 2], [0, 2], [3, 4], [4, 5], [3, 5], [0, 3], [1, 4], [2, 5]]
variables:
  label: {shape: [n], domain: 0..len(edges)}
constraints:
  - all_different(label)
  - all_different(abs(label[u] - label[v]) for u, v in edges)
