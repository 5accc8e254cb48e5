using ReliabilityDsl.Engine.Measures;
using ReliabilityDsl.Engine.Simulation;

namespace ReliabilityDsl.Analyses;

/// <summary>Applies <see cref="SimulationOptions.MaxSeconds"/> to a simulation, by cancelling it.</summary>
internal static class SimulationTimeLimit
{
    /// <summary>By the usual rule of thumb, fewer replications do not give a usable standard error.</summary>
    private const int MinReplications = 30;

    /// <summary>Returns the estimates, from fewer replications and with a warning if the limit is reached.</summary>
    /// <exception cref="LimitException">The replications so far give no reliable estimate.</exception>
    public static SimulationOutcome Run(
        ResolvedQuery query,
        SimulationOptions options,
        List<Diagnostic> notes,
        Func<SimulationOptions, SimulationOutcome> simulate) => RunWithTimer(options, limited =>
    {
        var outcome = simulate(limited);
        if (!outcome.WasInterrupted || options.Cancellation.IsCancellationRequested)
        {
            return outcome;
        }

        // A time limit tends to stop during a long lifetime, so the completed lifetimes are a biased sample.
        if (outcome.Replications < MinReplications
            || Array.Exists(query.Requested.Measures, measure => measure.UsesLifetimeFormula(query)))
        {
            throw CreateException(options);
        }

        var message = $"{Describe(options)}, so the results depend on the speed of this machine";
        notes.Add(Diagnostic.Warning(message));
        return outcome;
    });

    /// <summary>Runs work that observes the cancellation token of the options that it receives.</summary>
    /// <exception cref="LimitException">The work was cancelled by the time limit.</exception>
    public static T RunWithTimer<T>(SimulationOptions options, Func<SimulationOptions, T> work)
    {
        if (options.MaxSeconds is null)
        {
            return work(options);
        }

        using var timer = CancellationTimer.Start(options.MaxSeconds, options.Cancellation);
        try
        {
            return work(options with { Cancellation = timer.Token });
        }
        catch (Exception exception) when (exception.GetBaseException() is OperationCanceledException
            && !options.Cancellation.IsCancellationRequested)
        {
            throw CreateException(options);
        }
    }

    private static string Describe(SimulationOptions options) =>
        FormattableString.Invariant($"the simulation reached its time limit of {options.MaxSeconds} s");

    private static LimitException CreateException(SimulationOptions options) =>
        new($"{Describe(options)}; raise --max-seconds, or ask for fewer --runs");
}
