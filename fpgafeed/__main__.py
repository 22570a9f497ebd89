from fpgafeed.cli import main

main()
