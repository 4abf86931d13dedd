"""`python -m spdp_cad` is the command."""

import sys

from spdp_cad.cli import main

if __name__ == "__main__":
    sys.exit(main())
