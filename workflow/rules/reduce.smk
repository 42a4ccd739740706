rule reduce:
    """Calibrate, reduce and flag each run, and summarise each condition."""
    input:
        project.inputs,
    output:
        report(
            "results/{campaign}/runs.csv",
            caption="../report/runs.rst",
            category="{campaign}",
            subcategory="Tables",
        ),
        report(
            "results/{campaign}/conditions.csv",
            caption="../report/conditions.rst",
            category="{campaign}",
            subcategory="Tables",
        ),
    priority: 2  # Quick, and it lets the long analyses start.
    log:
        "logs/{campaign}/reduce.log",
    conda:
        "../environment.yaml"
    params:
        python=PYTHON,
        overrides=project.overrides,
        content=project.content,
        settings=project.settings("fit_impossible_runs"),
        code=project.code,
    shell:
        "{params.python:q} -m coilpump stage reduce --set {params.overrides:q} -- {wildcards.campaign:q} 2> {log:q}"
