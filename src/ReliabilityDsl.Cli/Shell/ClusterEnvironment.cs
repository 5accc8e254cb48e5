using System.Globalization;
using ReliabilityDsl.Engine;

namespace ReliabilityDsl.Cli.Shell;

/// <summary>Finds the shard of this process from the environment variables of Slurm or of an MPI launcher.</summary>
internal sealed class ClusterEnvironment(Func<string, string?> getVariable, Action<string> warn)
{
    private const string ArrayTask = "SLURM_ARRAY_TASK_";
    private const string ManualShardHint = "write K/N, as in 2/8";

    // These are Open MPI; MPICH and Intel MPI; MVAPICH; and srun. srun is last, because mpirun may start its ranks
    // through srun. A batch script also has SLURM_PROCID, but it has no SLURM_STEP_NUM_TASKS.
    private static readonly (string Rank, string Size)[] LauncherVariables =
    [
        ("OMPI_COMM_WORLD_RANK", "OMPI_COMM_WORLD_SIZE"),
        ("PMI_RANK", "PMI_SIZE"),
        ("MV2_COMM_WORLD_RANK", "MV2_COMM_WORLD_SIZE"),
        ("SLURM_PROCID", "SLURM_STEP_NUM_TASKS"),
    ];

    /// <summary>If each task of a job array launches MPI ranks, every rank of every task gets its own shard.</summary>
    /// <exception cref="RequestException">The variables are missing or inconsistent.</exception>
    public Shard DetectShard() => (FindArrayTask(), FindRank()) switch
    {
        ({ } task, { } rank) => CreateShard(
            (task.Number - 1L) * rank.Count + rank.Number - 1, (long)task.Count * rank.Count, "the ranks"),
        var (task, rank) => task ?? rank ?? throw new RequestException(
            $"auto needs a Slurm job array ({ArrayTask}ID), srun or mpirun ({LauncherVariables[0].Rank}, "
            + $"{LauncherVariables[1].Rank}), but none of these started this process; {ManualShardHint}"),
    };

    private static Shard CreateShard(long index, long count, string source) =>
        index >= 0 && index < count && count <= Shard.MaxCount
            ? new Shard((int)index + 1, (int)count)
            : throw new RequestException(
                $"{source} give shard {index + 1}/{count}, which does not exist; {ManualShardHint}");

    private Shard? FindRank()
    {
        foreach (var (rank, size) in LauncherVariables)
        {
            if (ReadInteger(rank) is { } index && ReadInteger(size) is { } count)
            {
                return CreateShard(index, count, $"{rank} and {size}");
            }
        }

        return null;
    }

    private Shard? FindArrayTask()
    {
        if (ReadInteger(ArrayTask + "ID") is not { } id)
        {
            return null;
        }

        var step = Math.Max(ReadInteger(ArrayTask + "STEP") ?? 1, 1);
        var lastId = ReadInteger(ArrayTask + "MAX");
        var statedCount = ReadInteger(ArrayTask + "COUNT");
        var firstId = ReadInteger(ArrayTask + "MIN") ?? lastId - (statedCount - 1) * step ?? 1;
        var rangeLength = (lastId - firstId) / step + 1;
        var count = statedCount ?? rangeLength
            ?? throw new RequestException($"{ArrayTask}ID is set, but not {ArrayTask}COUNT; {ManualShardHint}");

        // Such an array repeats a few tasks of a larger array, whose size is not known here.
        if (rangeLength > count || (id - firstId) % step != 0 || (count == 1 && id > 1))
        {
            throw new RequestException(
                $"this job array is not a complete range, so the number of shards is unknown; write ${ArrayTask}ID/N");
        }

        var shard = CreateShard((id - firstId) / step, count, $"{ArrayTask}ID and {ArrayTask}COUNT");
        if (firstId > 1)
        {
            warn($"this job array starts at {firstId}, so task {id} is part {shard}; "
                + $"to repeat shards of a larger job, write ${ArrayTask}ID/N");
        }

        return shard;
    }

    private long? ReadInteger(string variable)
    {
        if (getVariable(variable) is not { Length: > 0 } text)
        {
            return null;
        }

        return int.TryParse(text, NumberStyles.None, CultureInfo.InvariantCulture, out var value)
            ? value
            : throw new RequestException($"{variable} is '{text}', which is not a whole number");
    }
}
