# `snakemake --lint` asks each rule for an environment. Jobs run in the Python that has coilpump installed,
# so --use-conda is not needed.
channels: [conda-forge]
dependencies: [python>=3.11]
