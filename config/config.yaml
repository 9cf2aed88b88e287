# Every key is optional, and the values shown are the defaults. docs/config.md lists them all.
# `--config key=value` on the command line overrides this file.

# source: auto        # cso, bundled, or auto: the CSO if it can be reached
# mirror: null        # a folder of the CSO's files, used in place of downloads
# census: 2022        # or 2016
# geography: ed       # or authority

# seeds: 5            # a number of runs, or a list of seeds; at most 1,000
# end_year: 2057      # 2023 to 2122
# checkpoints: []     # further years whose people are saved
# scale: 1            # simulated people per real person, 0.001 to 10; 0.02 for a quick look

# Your own scenarios can go here or in scenarios.yaml. This one is an example:
# scenarios:
#   low_fertility:
#     extends: M2
#     fertility:
#       tfr: {2022: 1.55, 2035: 1.1}
