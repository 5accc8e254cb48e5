using System.Globalization;
using ReliabilityDsl.Engine.Measures;
using ReliabilityDsl.Engine.Simulation.Estimation;
using ReliabilityDsl.Engine.Simulation.Evaluation;
using ReliabilityDsl.Engine.Simulation.Paths;

namespace ReliabilityDsl.Engine.Simulation.Experiments;

/// <summary>Independent runs of one kind, and the rows that their totals give.</summary>
internal abstract class Experiment(ResolvedQuery scope, CompiledGateGraph compiled, Measure[] measures)
{
    /// <summary>The work that runs take by default. A step is some ten nanoseconds.</summary>
    protected const double DefaultSteps = 1e8;

    private const long MostDefaultRuns = 1_000_000;

    /// <summary>The number of totals in a group.</summary>
    public abstract int TotalCount { get; }

    /// <summary>About how many steps one run takes. It must follow from the model and the settings alone.</summary>
    public abstract double StepsPerReplication { get; }

    /// <summary>About how many steps it takes to collect a batch of runs.</summary>
    public virtual double StepsToCollect => TotalCount;

    public long DefaultReplications => (long)TwoDigits(Math.Clamp(DefaultSteps / StepsPerReplication, GroupTotals.MaxGroups, MostDefaultRuns));

    protected ResolvedQuery Scope => scope;

    /// <summary>For one thread.</summary>
    public abstract ReplicationRunner CreateRunner();

    public abstract List<Result> Estimate(double[][] sums);

    /// <summary>What a reader of the rows should be told.</summary>
    public virtual IEnumerable<string> Notes(double[][] sums) => [];

    protected static double TwoDigits(double value) =>
        double.Parse(value.ToString("E1", CultureInfo.InvariantCulture), CultureInfo.InvariantCulture);

    /// <param name="jackknife">Through which the formula reads.</param>
    /// <param name="formula">The value of a cell at a moment.</param>
    protected List<Result> Rows(Jackknife jackknife, Func<ResultKey, int, double> formula)
    {
        var rows = new List<Result>();
        foreach (var measure in measures)
        {
            var cells = scope.ListKeys(measure);
            for (var moment = 0; moment < scope.CountTimes(measure); moment++)
            {
                rows.AddRange(cells.Select(cell => jackknife.Estimate(
                    () => formula(cell, moment),
                    value => scope.CreateResult(cell, moment, value, Method.Simulated),
                    isUnused: cell.Component >= 0 && !compiled.Uses(cell.Component))));
            }
        }

        return rows;
    }
}

/// <summary>Makes runs on one thread. What a run records depends on its random numbers alone, never on the runs before it.</summary>
internal abstract class ReplicationRunner
{
    /// <summary>Long loops look at the cancellation once in this many events, less one.</summary>
    protected const long Patience = 0x3FF;

    /// <summary>The jumps simulated so far.</summary>
    public long Events { get; protected set; }

    /// <summary>When cancelled it returns early, having recorded what is of use.</summary>
    public abstract void Run(RandomStream random, CancellationToken cancellation);

    /// <summary>Adds the totals of the runs since the last call to those of their group.</summary>
    public abstract void Collect(double[] group);
}
