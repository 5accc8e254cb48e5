using System.Globalization;
using ReliabilityDsl.Engine.Simulation;

namespace ReliabilityDsl.Cli.Shell;

/// <summary>Reads this process's place among its peers from what Slurm or an MPI launcher puts in the environment.</summary>
internal sealed class ClusterEnvironment
{
    private const string Task = "SLURM_ARRAY_TASK_";

    // Open MPI; MPICH and Intel MPI; MVAPICH; and srun, last because mpirun may start its ranks through it.
    // A batch script has a SLURM_PROCID too, but no step.
    private static readonly (string Rank, string Size)[] Launchers =
    [
        ("OMPI_COMM_WORLD_RANK", "OMPI_COMM_WORLD_SIZE"),
        ("PMI_RANK", "PMI_SIZE"),
        ("MV2_COMM_WORLD_RANK", "MV2_COMM_WORLD_SIZE"),
        ("SLURM_PROCID", "SLURM_STEP_NUM_TASKS"),
    ];

    private readonly Func<string, string?> variable;
    private readonly Action<string> warn;

    private ClusterEnvironment(Func<string, string?> variable, Action<string> warn) => (this.variable, this.warn) = (variable, warn);

    /// <summary>Where each task of an array launches ranks, all ranks of all tasks are counted.</summary>
    /// <exception cref="RequestException">The environment tells no place, or none that makes sense.</exception>
    public static Shard DetectShard(Func<string, string?> variable, Action<string> warn)
    {
        var scheduler = new ClusterEnvironment(variable, warn);
        return (scheduler.InArray(), scheduler.AmongRanks()) switch
        {
            ({ } task, { } rank) => Checked((task.Number - 1L) * rank.Count + rank.Number - 1, (long)task.Count * rank.Count, "the ranks"),
            var (task, rank) => task ?? rank ?? throw new RequestException(
                $"auto needs a Slurm job array ({Task}ID), srun or mpirun ({Launchers[0].Rank}, {Launchers[1].Rank}), "
                + "and this process is in none; write K/N, as in 2/8"),
        };
    }

    private static Shard Checked(long place, long count, string names) => place >= 0 && place < count && count <= Shard.MaxCount
        ? new Shard((int)place + 1, (int)count)
        : throw new RequestException($"{names} give shard {place + 1}/{count}, and there is none such; write K/N, as in 2/8");

    private Shard? AmongRanks()
    {
        foreach (var (rank, size) in Launchers)
        {
            if (Whole(rank) is { } place && Whole(size) is { } count)
            {
                return Checked(place, count, $"{rank} and {size}");
            }
        }

        return null;
    }

    private Shard? InArray()
    {
        if (Whole(Task + "ID") is not { } id)
        {
            return null;
        }

        var (step, last, stated) = (Math.Max(Whole(Task + "STEP") ?? 1, 1), Whole(Task + "MAX"), Whole(Task + "COUNT"));
        var first = Whole(Task + "MIN") ?? last - (stated - 1) * step ?? 1;
        var spanned = (last - first) / step + 1;
        var count = stated ?? spanned ?? throw new RequestException($"{Task}ID is set, but not {Task}COUNT; write K/N, as in 2/8");

        // Such an array repeats a few tasks of a larger one, whose size is not known here.
        if (spanned > count || (id - first) % step != 0 || (count == 1 && id > 1))
        {
            throw new RequestException($"this job array is no whole range, so the number of shards is unknown; write ${Task}ID/N");
        }

        var shard = Checked((id - first) / step, count, $"{Task}ID and {Task}COUNT");
        if (first > 1)
        {
            warn($"this job array starts at {first}, so task {id} is part {shard}; to repeat shards of a larger run, write ${Task}ID/N");
        }

        return shard;
    }

    private long? Whole(string name) => variable(name) is not { Length: > 0 } text ? null
        : int.TryParse(text, NumberStyles.None, CultureInfo.InvariantCulture, out var whole) ? whole
        : throw new RequestException($"{name} is '{text}', which is no whole number");
}
