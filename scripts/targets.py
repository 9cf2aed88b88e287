print(*snakemake.params.lines, sep="\n")
