"""symtool's own rules, one module each."""
