# Every folder of data/raw/ is a campaign. Its results go to results/ under the same name.


include: "workflow/rules/common.smk"
include: "workflow/rules/reduce.smk"
include: "workflow/rules/analyse.smk"
include: "workflow/rules/compare.smk"


report: "workflow/report/workflow.rst"


rule all:
    default_target: True
    input:
        project.targets,
