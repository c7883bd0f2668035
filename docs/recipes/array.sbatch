#!/bin/sh
# One shard of a study for each task of a Slurm job array:
#
#   sbatch --array=1-8 array.sbatch TESTBED DIR [FLAGS OF RUN...]
#
# DIR must be on a file system that all the nodes share. Submitting the same array again,
# or a requeue, does only the runs that are not yet ok.
#
#SBATCH --job-name=flowbed
#SBATCH --nodes=1
#SBATCH --cpus-per-task=2
#SBATCH --time=1:00:00
#SBATCH --requeue
set -eu
testbed=${1:?give a testbed} dir=${2:?give a folder for the shards}
shift 2
exec "${FLOWBED:-flowbed}" run "$testbed" --shard auto --resume --out "$dir/shard-$SLURM_ARRAY_TASK_ID" "$@"
