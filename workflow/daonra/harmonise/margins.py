"""Where the first release had `Margins`."""

import warnings

from daonra.harmonise.census.margins import Margins as Margins

warnings.warn(f"{__name__} has moved: import Margins from {Margins.__module__}", DeprecationWarning, 2)
