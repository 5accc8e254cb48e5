using System.Globalization;
using ReliabilityDsl.Engine.Measures;
using ReliabilityDsl.Engine.Simulation.Estimation;
using ReliabilityDsl.Engine.Simulation.Evaluation;
using ReliabilityDsl.Engine.Simulation.Paths;

namespace ReliabilityDsl.Engine.Simulation.Experiments;

/// <summary>Independent runs of one kind, and the rows that their totals give.</summary>
internal abstract class Experiment(Scope scope, CompiledCircuit compiled, Measure[] measures)
{
    /// <summary>The work that runs take by default. A step is some ten nanoseconds.</summary>
    protected const double DefaultSteps = 1e8;

    private const long MostDefaultRuns = 1_000_000;

    /// <summary>The number of totals in a group.</summary>
    public abstract int Width { get; }

    /// <summary>About how many steps one run takes. It must follow from the model and the settings alone.</summary>
    public abstract double Steps { get; }

    /// <summary>About how many steps it takes to collect a batch of runs.</summary>
    public virtual double StepsToCollect => Width;

    public long DefaultRuns => (long)TwoDigits(Math.Clamp(DefaultSteps / Steps, GroupTotals.MostGroups, MostDefaultRuns));

    protected Scope Scope => scope;

    /// <summary>For one thread.</summary>
    public abstract Runner NewRunner();

    public abstract List<Result> Estimate(double[][] sums);

    /// <summary>What a reader of the rows should be told.</summary>
    public virtual IEnumerable<string> Notes(double[][] sums) => [];

    protected static double TwoDigits(double value) =>
        double.Parse(value.ToString("E1", CultureInfo.InvariantCulture), CultureInfo.InvariantCulture);

    /// <param name="jackknife">Through which the formula reads.</param>
    /// <param name="formula">The value of a cell at a moment.</param>
    protected List<Result> Rows(Jackknife jackknife, Func<Cell, int, double> formula)
    {
        var rows = new List<Result>();
        foreach (var measure in measures)
        {
            var cells = scope.Cells(measure);
            for (var moment = 0; moment < (measure.HasTime(scope) ? scope.Question.Times!.Length : 1); moment++)
            {
                rows.AddRange(cells.Select(cell => jackknife.Estimate(
                    () => formula(cell, moment),
                    value => scope.Label(cell, moment, value, Method.Simulated),
                    isUnused: cell.Component >= 0 && !compiled.Uses(cell.Component))));
            }
        }

        return rows;
    }
}

/// <summary>Makes runs on one thread. What a run records depends on its random numbers alone, never on the runs before it.</summary>
internal abstract class Runner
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
