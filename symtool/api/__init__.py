"""The Python API. Import its names from `symtool`; the command line is built on the same ones."""
