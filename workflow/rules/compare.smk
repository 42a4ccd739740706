rule compare:
    """Set the campaigns side by side. It reads raw data, so that a broken campaign cannot hold it up."""
    input:
        project.inputs,
    output:
        report(
            "results/comparison.html",
            caption="../report/comparison.rst",
            category="Comparison",
        ),
    log:
        "logs/compare.log",
    conda:
        "../environment.yaml"
    params:
        python=PYTHON,
        overrides=project.overrides,
        content=project.content,
        settings=project.settings("language", "figures", "fit_impossible_runs"),
        code=project.code,
    shell:
        "{params.python:q} -m coilpump stage compare --set {params.overrides:q} 2> {log:q}"
