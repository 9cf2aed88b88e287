from base.conftest import areas, bundled, start  # noqa: F401
