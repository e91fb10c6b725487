"""Every constraint that symtool understands."""
