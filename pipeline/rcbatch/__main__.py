from rcbatch.cli import main

main()
