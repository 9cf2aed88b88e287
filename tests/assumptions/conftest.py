from cohort.conftest import bundled, real_sources  # noqa: F401
