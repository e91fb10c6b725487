from symtool.cli import main

main()
