# Snakemake reads this by itself, so that a plain call needs no --cores.
cores: all
