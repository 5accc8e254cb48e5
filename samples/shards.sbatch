#!/bin/bash
#SBATCH --job-name=rel
#SBATCH --array=1-4
#SBATCH --cpus-per-task=2
#SBATCH --time=01:00:00

# Splits rel simulate or rel sweep over a Slurm job array, one shard to a task. The script's arguments are those of rel.
#
#   sbatch --array=1-16 shards.sbatch simulate plant.rel --runs 1e7
#   rel merge shard-*-of-16.json
#
# If the merge names shards 3 and 7, repeat just those. Their array no longer tells how many there are, so SHARDS does:
#
#   SHARDS=16 sbatch --array=3,7 shards.sbatch simulate plant.rel --runs 1e7

# A job that is submitted from inside srun inherits its ranks, which would be counted as shards.
unset SLURM_STEP_NUM_TASKS PMI_RANK

shard=${SHARDS:+$SLURM_ARRAY_TASK_ID/$SHARDS}
exec rel "$@" --shard "${shard:-auto}" --threads "${SLURM_CPUS_PER_TASK:-1}" -o 'shard-{k}-of-{n}.json'
