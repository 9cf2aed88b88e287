from inputs.conftest import bundled, parsed  # noqa: F401
