using ReliabilityDsl.Engine;

namespace ReliabilityDsl;

/// <summary>The method by which an analysis obtains its values.</summary>
public enum AnalysisMethod
{
    /// <summary>Use the exact method if the limits allow it. Otherwise sample, and add a note that says so.</summary>
    Auto,

    /// <summary>Use the exact method, and throw a <see cref="LimitException"/> if it reaches a limit.</summary>
    Exact,

    /// <summary>Use Monte Carlo sampling of the component states. The results have standard errors.</summary>
    Sample,
}

/// <summary>The method and the limits of an analysis. This type is immutable.</summary>
public sealed record AnalysisOptions
{
    /// <summary>The default time for which <see cref="AnalysisMethod.Auto"/> tries the exact method.</summary>
    private const double DefaultAutoSeconds = 30;

    /// <summary>The method. The default is <see cref="AnalysisMethod.Auto"/>.</summary>
    public AnalysisMethod Method { get; init; }

    /// <summary>
    /// The memory limit of the exact method, in bytes. The default is half of the machine's memory, up to 8 GB.
    /// </summary>
    public long? MaxBytes { get; init; }

    /// <summary>
    /// The time limit of the exact method, in seconds. The default is 30 for <see cref="AnalysisMethod.Auto"/>, and
    /// otherwise no limit. Sampling has its own limit, <see cref="SimulationOptions.MaxSeconds"/>.
    /// </summary>
    public double? MaxSeconds { get; init; }

    /// <summary>The options for sampling, if it is used. They must not have a horizon or a warm-up.</summary>
    public SimulationOptions Sampling { get; init; } = new();

    internal ResourceBudget CreateBudget(ProgressAndCancellation control)
    {
        if (MaxBytes <= 0 || MaxSeconds is <= 0 or double.NaN)
        {
            throw new RequestException("a memory limit or a time limit must be above zero");
        }

        control.RestartTimeLimit?.Invoke();

        // The limit is capped at 60% of the memory. If the machine could not meet it, the operating system would end
        // the process without a message.
        var affordableBytes = GC.GetGCMemoryInfo().TotalAvailableMemoryBytes / 5 * 3;
        return new ResourceBudget
        {
            MaxBytes = MaxBytes is { } bytes ? Math.Min(bytes, affordableBytes) : new ResourceBudget().MaxBytes,
            MaxSeconds = MaxSeconds ?? (Method == AnalysisMethod.Auto ? DefaultAutoSeconds : double.PositiveInfinity),
            Cancellation = control.Cancellation,
            Progress = control.Progress,
        };
    }
}
