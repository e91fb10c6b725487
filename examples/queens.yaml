# Place n queens on a chessboard so that none attacks another.
# The board's 8 rotations and reflections turn the 92 solutions into 12 classes.
parameters:
  n: 8
variables:
  q: {shape: [n], domain: 0..n-1}          # q[i] is the column of the queen in row i
constraints:
  - all_different(q)
  - all_different(q[i] + i for i in range(n))
  - all_different(q[i] - i for i in range(n))
