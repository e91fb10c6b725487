"""From the flat model to expressions, and the facts that they imply."""
