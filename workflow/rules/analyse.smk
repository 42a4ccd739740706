rule analyse:
    """Fit the curves, check the design, calibrate the model, and write figures, tables and reports."""
    input:
        project.inputs,
        rules.reduce.output,
    output:
        report(
            "results/{campaign}/report.html",
            caption="../report/report.rst",
            category="{campaign}",
            subcategory="Report",
        ),
        report(
            "results/{campaign}/fits.csv",
            caption="../report/fits.rst",
            category="{campaign}",
            subcategory="Tables",
        ),
        report(
            "results/{campaign}/tailer.csv",
            caption="../report/tailer.rst",
            category="{campaign}",
            subcategory="Tables",
        ),
        report(
            directory("results/{campaign}/figures"),
            patterns=[project.figure_pattern],
            caption="../report/figure.rst",
            category="{campaign}",
            subcategory="Figures",
        ),
        directory("results/{campaign}/tables"),
        "results/{campaign}/report.pdf",
        "results/{campaign}/provenance.json",
    priority: 1
    log:
        "logs/{campaign}/analyse.log",
    conda:
        "../environment.yaml"
    params:
        python=PYTHON,
        overrides=project.overrides,
        content=project.content,
        settings=project.settings(),
        code=project.code,
    shell:
        "{params.python:q} -m coilpump stage analyse --set {params.overrides:q} -- {wildcards.campaign:q} 2> {log:q}"
