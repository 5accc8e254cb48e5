using System.Diagnostics;
using ReliabilityDsl.Testing;

namespace ReliabilityDsl.Tests.Shards;

/// <summary>
/// A test that needs Open MPI. It is skipped where there is none, unless <c>REL_MPIRUN</c> names its launcher.
/// </summary>
public sealed class MpiFactAttribute : FactAttribute
{
    public MpiFactAttribute() =>
        Skip = Cluster.Mpirun is null ? "No mpirun of Open MPI is on PATH, and REL_MPIRUN names none." : null;
}

/// <summary>A test that needs Bash.</summary>
public sealed class ShellFactAttribute : FactAttribute
{
    public ShellFactAttribute() => Skip = File.Exists(Cluster.Bash) ? null : $"There is no {Cluster.Bash}.";
}

/// <summary>
/// A Bash shell in a temporary folder with the samples, in which <c>rel</c> runs as a separate process. Everything runs
/// on this machine.
/// </summary>
internal sealed class Cluster : IDisposable
{
    public const string Bash = "/bin/bash";

    // This script replaces Slurm. It runs the tasks of --array=FIRST-LAST or --array=TASK one after the other. It also
    // sets the variables of a job step, as happens when sbatch is called inside srun.
    private const string Sbatch = """
        export SLURM_PROCID=0 SLURM_STEP_NUM_TASKS=2
        range=${1#--array=}; shift
        export SLURM_ARRAY_TASK_MIN=${range%-*} SLURM_ARRAY_TASK_MAX=${range#*-} SLURM_ARRAY_TASK_STEP=1
        export SLURM_ARRAY_TASK_COUNT=$((SLURM_ARRAY_TASK_MAX - SLURM_ARRAY_TASK_MIN + 1))
        for task in $(seq "$SLURM_ARRAY_TASK_MIN" "$SLURM_ARRAY_TASK_MAX"); do
          SLURM_ARRAY_TASK_ID=$task bash "$@" || exit
        done
        """;

    private static readonly TimeSpan TimeLimit = TimeSpan.FromMinutes(5);

    public Cluster()
    {
        Directory.CreateSymbolicLink(Scratch.PathOf("samples"), Repository.PathOf("samples"));
        Directory.CreateDirectory(Scratch.PathOf("bin"));
        var rel = Path.Combine(AppContext.BaseDirectory, "rel.dll");
        InstallCommand("rel", $"exec '{Installed.Dotnet}' '{rel}' \"$@\"");
        InstallCommand("mpirun", $"exec '{Mpirun}' --host localhost --oversubscribe --bind-to none \"$@\"");
        InstallCommand("sbatch", Sbatch);
    }

    public static string? Mpirun { get; } = Installed.Find("REL_MPIRUN", "mpirun.openmpi");

    public Scratch Scratch { get; } = new();

    public (int Code, string Error) Run(string script)
    {
        var start = new ProcessStartInfo(
            Bash, ["-ec", script])
        { WorkingDirectory = Scratch.Folder, RedirectStandardError = true };
        start.Environment["PATH"] = Scratch.PathOf("bin") + Path.PathSeparator + start.Environment["PATH"];
        start.Environment["OMPI_ALLOW_RUN_AS_ROOT"] = start.Environment["OMPI_ALLOW_RUN_AS_ROOT_CONFIRM"] = "1";
        using var shell = Process.Start(start)!;
        var error = shell.StandardError.ReadToEndAsync();
        if (!shell.WaitForExit(TimeLimit))
        {
            shell.Kill(entireProcessTree: true);
            Assert.Fail($"This did not end: {script}");
        }

        return (shell.ExitCode, error.Result);
    }

    public void Succeeds(string script)
    {
        var (code, error) = Run(script);
        Assert.True(code == 0, error);
    }

    public void Dispose() => Scratch.Dispose();

    // The shell writes the file. If this process did, a child that another test forks at that time would inherit the
    // open file, and running it would fail with "text file busy".
    private void InstallCommand(string name, string script) =>
        Succeeds($"cat > bin/{name} <<'END'\n#!{Bash}\n{script}\nEND\nchmod +x bin/{name}");
}
