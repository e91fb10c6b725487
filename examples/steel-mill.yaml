# Steel mill slabs: pack orders onto slabs, at most two colours to a slab, and cast the least steel.
# The slabs are interchangeable, and so are orders of the same weight and colour.
parameters:
  slabs: 4
  sizes: [0, 5, 8]                         # a slab of size 0 is not cast
  weight: [2, 3, 1, 1, 4, 2, 2]
  colour: [red, green, green, green, blue, amber, amber]
  orders: len(weight)
variables:
  slab: {shape: [orders], domain: 0..slabs-1}
  size: {shape: [slabs], domain: sizes}
constraints:
  - all(sum(weight[o] * (slab[o] == s) for o in range(orders)) <= size[s] for s in range(slabs))
  - all(sum(any(slab[o] == s for o in range(orders) if colour[o] == c) for c in set(colour)) <= 2
        for s in range(slabs))
minimize: sum(size)
search: [slab, size]
