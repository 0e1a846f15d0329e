rule batch:
    """Fits and solves those of a share of a batch's stocks that are stale, each into its folder."""
    input:
        RUN.inputs("batch-{share}"),
    output:
        done=directory(f"{STUDY}/.steps/batch-{{share}}"),
        record=f"{STUDY}/.steps/batch-{{share}}.json",
    log:
        f"{STUDY}/.steps/batch-{{share}}.log",
    conda:
        RUN.environment
    resources:
        mem_mb=RUN.doubling(1000),
        runtime=RUN.minutes("batch-{share}"),
    params:
        command=RUN.command,
    message:
        "Assessing share {wildcards.share} of the stocks of {wildcards.scenario}"
    shell:
        "{params.command:q} >{log:q} 2>&1"


rule summary:
    """Sets every fishery of a scenario with a batch in one table, and adds them up."""
    input:
        RUN.inputs("summary"),
    output:
        table=report(f"{STUDY}/summary.csv", category="{scenario}"),
        totals=f"{STUDY}/summary_totals.csv",
        record=f"{STUDY}/.steps/summary.json",
    log:
        f"{STUDY}/.steps/summary.log",
    localrule: True
    conda:
        RUN.environment
    params:
        command=RUN.command,
    message:
        "Summarising the stocks of {wildcards.scenario}"
    shell:
        "{params.command:q} >{log:q} 2>&1"
