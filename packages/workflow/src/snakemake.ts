// The files of a workflow's folder. None holds a user's path or name: those stay in plan.json, where no shell,
// template or wildcard sees them.

export const SNAKEFILE_MARK = '# Written by weft plan.';

const SNAKEFILE = `${SNAKEFILE_MARK} The jobs and their resources are in plan.json.
#
#   On this machine:  snakemake --cores 8
#   On Slurm:         snakemake --profile slurm
import json
import os
import shlex
import sys

with open("plan.json", encoding="utf-8") as file:
    PLAN = json.load(file)

JOBS = PLAN["stages"]
STAGES = [stage for stage in JOBS if JOBS[stage]]
# Where the nodes have weft elsewhere: --config weft=COMMAND
WEFT = shlex.split(config["weft"]) if "weft" in config else PLAN["weft"]
RETRY_GROWTH = 1.5


# No f-strings: Snakemake 7 puts spaces into them on Python 3.12.
def marks(stage):
    """A job's output is a mark. Snakemake deletes the output of a job that fails, and weft resumes from its files."""
    return ["done/%s.%d" % (stage, n) for n in range(len(JOBS[stage]))]


def earlier(stage):
    """A job that is repeated gives the same bytes, so a newer mark is no reason to repeat later ones."""
    return [ancient("done/%s.all" % name) for name in STAGES[: STAGES.index(stage)]]


def job_of(wildcards):
    return JOBS[wildcards.stage][int(wildcards.n)]


def growing(resource):
    return lambda wildcards, attempt: int(job_of(wildcards)[resource] * RETRY_GROWTH ** (attempt - 1))


def forget_lost_work():
    """Without a whole output, a job whose files have been deleted must run again."""
    if all(map(os.path.exists, JOBS["join"][0]["makes"])) and os.path.exists("done/join.0"):
        return
    for stage, jobs in JOBS.items():
        for mark, job in zip(marks(stage), jobs):
            if not all(map(os.path.exists, job["makes"])):
                for path in filter(os.path.exists, [mark, "done/%s.all" % stage]):
                    os.remove(path)


# On a cluster each job reads this file too, with --mode.
if "--mode" not in sys.argv:
    forget_lost_work()


localrules:
    all,
    finish_stage,


rule all:
    input:
        marks("join"),


# One mark for a whole stage, so that the graph grows with the number of jobs and not with its square.
rule finish_stage:
    input:
        lambda wildcards: marks(wildcards.stage),
    output:
        touch("done/{stage}.all"),


for stage in STAGES:

    rule:
        name:
            stage
        input:
            earlier(stage),
        output:
            touch("done/{stage," + stage + "}.{n,[0-9]+}"),
        log:
            "logs/{stage}.{n}.log",
        threads: lambda wildcards: job_of(wildcards)["threads"]
        resources:
            mem_mb=growing("memoryMb"),
            runtime=growing("minutes"),
        shell:
            "{WEFT:q} stage {wildcards.stage} {wildcards.n} --workflow . --threads {threads}"
            " --memory {resources.mem_mb}M 2>&1 | tee {log} >&2"
`;

/** Snakemake's own process runs beside weft in each job. */
const SUBMIT = `>-
  sbatch --parsable --job-name=weft-{rule} --output=logs/slurm-%j.out
  --cpus-per-task={threads} --mem=$(({resources.mem_mb} + 150)) --time={resources.runtime}`;

const PROFILE_HEAD = `# Add --partition or --account to the sbatch line, or set SBATCH_PARTITION and SBATCH_ACCOUNT.
# weft plan never replaces this file.
jobs: 200
latency-wait: 60
keep-going: true
rerun-incomplete: true
max-status-checks-per-second: 2`;

const PROFILE = `# For Snakemake 7.
${PROFILE_HEAD}
restart-times: 2
cluster: ${SUBMIT}
cluster-status: sh slurm/status.sh
cluster-cancel: scancel
`;

const PROFILE_8 = `# For Snakemake 8 and later, with snakemake-executor-plugin-cluster-generic.
${PROFILE_HEAD}
retries: 2
executor: cluster-generic
cluster-generic-submit-cmd: ${SUBMIT}
cluster-generic-status-cmd: sh slurm/status.sh
cluster-generic-cancel-cmd: scancel
`;

const STATUS = `# Tells Snakemake how a Slurm job stands. It asks squeue, as not every cluster has sacct.
state=$(squeue --noheader --states=all --format=%T --jobs="\${1%%;*}" 2>&1)
case $state in
  # Slurm soon forgets a job that has ended. Snakemake then goes by whether its mark is there.
  COMPLETED | '' | *'Invalid job id'*) echo success ;;
  BOOT_FAIL | CANCELLED* | DEADLINE | FAILED | NODE_FAIL | OUT_OF_MEMORY | PREEMPTED | TIMEOUT) echo failed ;;
  *) echo running ;;
esac
`;

/** The files that every plan writes anew. */
export const WORKFLOW_FILES = { Snakefile: SNAKEFILE, 'slurm/status.sh': STATUS };

/** The files that users edit. */
export const PROFILE_FILES = { 'slurm/config.yaml': PROFILE, 'slurm/config.v8+.yaml': PROFILE_8 };
