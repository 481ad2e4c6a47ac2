"""``python -m fasthare_ocean``."""

import sys

from fasthare_ocean.cli import main

if __name__ == "__main__":
    sys.exit(main())
