from coilpump.cli.app import main

main()
