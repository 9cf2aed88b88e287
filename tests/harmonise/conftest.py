from synthesis.conftest import cells, margins, real_margins, real_sources, saps, seed, towns  # noqa: F401
