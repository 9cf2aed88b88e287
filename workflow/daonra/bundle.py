"""Where the first release had `Bundle`."""

import warnings

from daonra.io.bundles import Bundle as Bundle

warnings.warn("daonra.bundle has moved: import Bundle from daonra.io.bundles", DeprecationWarning, 2)
