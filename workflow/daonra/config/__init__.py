"""The typed config, one module a section, so that a job depends only on the sections it reads."""
