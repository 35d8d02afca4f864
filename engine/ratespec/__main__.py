from ratespec.cli.main import main

main()
