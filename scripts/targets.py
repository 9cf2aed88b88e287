from typing import Any

snakemake: Any

print(*snakemake.params.lines, sep="\n")
