from polioflow.cli import main

main()
