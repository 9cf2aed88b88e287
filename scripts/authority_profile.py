from daonra.report.profile.printed import write_printed
from daonra.report.profile.tables import profile_tables
from daonra.report.results import Results
from daonra.report.workbook import write_book
from daonra.runtime.jobs import job

with job(snakemake.log[0]):
    results, authority = Results(snakemake.input, [snakemake.wildcards.scenario]), snakemake.params.authority
    tables, description = profile_tables(results, authority), snakemake.params.description
    write_book(results, f"Profile of {authority}", description, tables, snakemake.output.workbook)
    write_printed(results, authority, description, tables, snakemake.output.page)
