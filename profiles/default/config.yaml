# Snakemake reads this by itself, and these keys override those of any --profile.
# A plain call needs no --cores, and carries on after one that was killed.
cores: all
rerun-incomplete: true
