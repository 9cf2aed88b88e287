"""IPF by R's package mipfp, through rpy2."""

import os
from collections.abc import Sequence
from typing import Any

import numpy as np

from daonra.core.errors import DaonraError
from daonra.harmonise.census.cells import MARGIN_AXES
from daonra.synthesis.ipf import SWEEPS_A_ROUND, Fit

ADVICE = (
    "Install R (on Debian or Ubuntu: apt-get install r-base-dev), then run: pip install 'daonra[mipfp]' "
    "(from R 4.5, 'daonra[mipfp-new-r]') and Rscript -e 'install.packages(\"mipfp\")'. "
    "Or set synthesis.engine to native"
)
# mipfp stops on the change in its cells, which is far smaller than the gap to the margins.
CHANGE_PER_GAP = 1e-3


def load_r() -> Any:
    """The module `rpy2.robjects`, with R running."""
    libraries = os.environ.get("LD_LIBRARY_PATH")
    try:
        from rpy2 import robjects
    except Exception as error:  # without R, rpy2 fails in many ways
        cause = "rpy2 is not installed" if isinstance(error, ModuleNotFoundError) else "rpy2 cannot start R"
        raise DaonraError(f"synthesis.engine is mipfp, but {cause}. {ADVICE}") from error
    finally:  # rpy2 points this at the system's libraries, which breaks any other Python started later
        os.environ.pop("LD_LIBRARY_PATH", None)
        os.environ.update({"LD_LIBRARY_PATH": libraries} if libraries else {})
    return robjects


def has_package() -> bool:
    return load_r().r('isTRUE(suppressMessages(requireNamespace("mipfp", quietly = TRUE)))')[0]


def to_r(table: np.ndarray) -> Any:
    r = load_r()
    return r.r["array"](
        r.FloatVector(np.ravel(table, order="F").astype(float)), dim=r.IntVector(np.shape(table))
    )


class MipfpFitter:
    """Like AreaFitter, and hundreds of times slower."""

    def __init__(self, seed: np.ndarray, tolerance: float = 0.01, max_iterations: int = 200) -> None:
        self._r = load_r()
        if not has_package():
            raise DaonraError(f"synthesis.engine is mipfp, but R lacks the package mipfp. {ADVICE}")
        self._ipfp = self._r.r("function(...) suppressWarnings(mipfp::Ipfp(...))")
        self._seed, self._shape = to_r(seed), seed.shape
        self._limits = {"tol": tolerance * CHANGE_PER_GAP, "iter": max_iterations * SWEEPS_A_ROUND}

    def fit(self, margins: Sequence[np.ndarray]) -> Fit:
        as_list = self._r.r["list"]
        axes = as_list(*(self._r.IntVector([axis + 1 for axis in kept]) for kept in MARGIN_AXES.values()))
        result = self._ipfp(self._seed, axes, as_list(*map(to_r, margins)), **self._limits)
        table = np.array(self._r.r["as.vector"](result.rx2("x.hat"))).reshape(self._shape, order="F")
        return Fit(
            np.ascontiguousarray(table), max(result.rx2("error.margins")), len(result.rx2("evol.stp.crit"))
        )
