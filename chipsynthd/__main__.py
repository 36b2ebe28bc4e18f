import sys

from chipsynthd.cli.main import main

if __name__ == "__main__":
    sys.exit(main())
