"""The entry point of `python -m kirigui`."""

import sys

from kirigui.cli import main

sys.exit(main())
