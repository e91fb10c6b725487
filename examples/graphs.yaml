# All graphs on n vertices, as adjacency matrices. Renumbering the vertices moves rows and columns together.
# With `--symmetry declared` the classes are the unlabelled graphs: 34 on five vertices.
parameters:
  n: 5
variables:
  edge: {shape: [n, n], domain: bool}
constraints:
  - all(not edge[v, v] for v in range(n))
  - all(edge[u, v] == edge[v, u] for u in range(n) for v in range(u))
symmetries:
  - {rows: edge, columns: edge, together: true}
