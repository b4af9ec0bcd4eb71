import sys

from h264dv.cli.main import main

sys.exit(main())
