# Put the balls 1 to n into boxes so that no box holds a, b and a + b.
# The boxes are interchangeable values. Three of them take 13 balls, and not 14.
parameters:
  n: 13
  boxes: 3
variables:
  box: {index: [1..n], domain: 1..boxes}
constraints:
  - all(box[a] != box[b] or box[a] != box[a + b] or box[b] != box[a + b]
        for a in 1..n for b in a..n-a)
