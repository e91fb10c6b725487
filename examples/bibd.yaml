# A balanced incomplete block design: v points lie in blocks of k, and any two share lambda blocks.
# Points (rows) and blocks (columns) are interchangeable. As given, this is the Fano plane.
parameters:
  v: 7
  k: 3
  lambda: 1
  r: lambda * (v - 1) // (k - 1)           # blocks through a point
  b: v * r // k                            # blocks
variables:
  m: {shape: [v, b], domain: bool}         # m[i, j]: point i lies in block j
constraints:
  - all(sum(m[i, :]) == r for i in range(v))
  - all(sum(m[:, j]) == k for j in range(b))
  - all(sum(m[i, j] and m[h, j] for j in range(b)) == lambda for i in range(v) for h in range(i))
search: m
