import sys

from kirigui.cli import main

sys.exit(main())
