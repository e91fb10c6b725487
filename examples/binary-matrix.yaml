# All matrices of zeros and ones. With no constraint, any cell can be exchanged with any other, or flipped.
# `--symmetry declared` keeps to rows and columns, which leaves 36 classes of 3 x 3 matrices.
parameters:
  rows: 3
  columns: 3
variables:
  m: {shape: [rows, columns], domain: 0..1}
symmetries:
  - rows: m
  - columns: m
