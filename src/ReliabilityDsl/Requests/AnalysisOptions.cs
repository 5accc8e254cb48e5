using ReliabilityDsl.Engine;

namespace ReliabilityDsl;

/// <summary>How an analysis finds its values.</summary>
public enum AnalysisMethod
{
    /// <summary>Exactly if the limits allow it, and otherwise by sampling, with a note that says so.</summary>
    Auto,

    /// <summary>Exactly, or with a <see cref="LimitException"/>.</summary>
    Exact,

    /// <summary>From random samples of the components' states, with standard errors.</summary>
    Sample,
}

/// <summary>The method and limits of an analysis. Immutable.</summary>
public sealed record AnalysisOptions
{
    /// <summary>How long <see cref="AnalysisMethod.Auto"/> tries exact work unless it is told otherwise.</summary>
    private const double PatienceSeconds = 30;

    /// <summary>How the values are found.</summary>
    public AnalysisMethod Method { get; init; }

    /// <summary>The memory of exact work, in bytes; by default half of the machine's, and at most 8 GB.</summary>
    public long? MaxBytes { get; init; }

    /// <summary>The time of exact work; by default 30 seconds for <see cref="AnalysisMethod.Auto"/>, and otherwise no limit.</summary>
    public double? MaxSeconds { get; init; }

    /// <summary>How to sample, if it comes to that. A horizon and a warm-up have no place here.</summary>
    public SimulationOptions Sampling { get; init; } = new();

    internal ResourceBudget CreateBudget(ProgressAndCancellation watch)
    {
        if (MaxBytes <= 0 || MaxSeconds is <= 0 or double.NaN)
        {
            throw new RequestException("a limit of memory or time must be above zero");
        }

        // A limit that the machine cannot meet would end in a kill by the system, not in a message.
        var affordable = GC.GetGCMemoryInfo().TotalAvailableMemoryBytes / 5 * 3;
        return new ResourceBudget
        {
            MaxBytes = MaxBytes is { } bytes ? Math.Min(bytes, affordable) : new ResourceBudget().MaxBytes,
            MaxSeconds = MaxSeconds ?? (Method == AnalysisMethod.Auto ? PatienceSeconds : double.PositiveInfinity),
            Cancellation = watch.Cancellation,
            Progress = watch.Progress,
        };
    }
}
