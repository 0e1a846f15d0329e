from bionomic.pipeline.workflow import Run

# Checks every scenario and table, so bad input stops the run before any job starts.
RUN = Run(workflow, config, ancient)
STUDY = RUN.path("{scenario}")  # results/tuna
FISHERY = RUN.path("{fishery}")  # results/tuna/bigeye
FOLDER = RUN.path("{folder}")  # either


wildcard_constraints:
    scenario=r"[^/.][^/]*",
    fishery=r"[^/.][^/]*/[^/.][^/]*",
    folder=r"[^/.][^/]*(?:/[^/.][^/]*)?",
    fit=r"-?\w+",
    table=r"\w+",
    shard=r"\d+",
    share=r"\d+",
    owner=r"\w+",
