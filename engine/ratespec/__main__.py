from ratespec.cli.main import start

start()
