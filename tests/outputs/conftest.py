from base.conftest import areas, bundled, census, initialised, start, tables  # noqa: F401
