namespace ReliabilityDsl.Reports;

/// <summary>What came of some work: its value, or why there is none.</summary>
internal sealed record SectionResult<T>(T? Value, string? FailureReason)
    where T : class
{
    /// <summary>The value as it is written, or a sentence on why this subject is missing.</summary>
    public Markup Render(string subject, Func<T, Markup> write) =>
        Value is null ? HtmlElements.Note($"{subject} could not be had: {FailureReason}.") : write(Value);
}

/// <summary>The time that one section may take. Work past it, or past another limit, becomes a sentence and not a failure.</summary>
internal sealed class SectionTimeBudget : IDisposable
{
    private const double UsualSeconds = 15, LongestTimer = 1e6;

    private readonly ProgressAndCancellation caller;
    private readonly CancellationTokenSource timer;
    private readonly string section;
    private readonly List<Diagnostic> shortfalls;

    /// <param name="section">For progress and notes.</param>
    /// <param name="options">Give the limit of time.</param>
    /// <param name="caller">Stops the whole report.</param>
    /// <param name="shortfalls">Told of each limit that is reached.</param>
    public SectionTimeBudget(string section, AnalysisOptions options, ProgressAndCancellation caller, List<Diagnostic> shortfalls)
    {
        (this.section, this.caller, this.shortfalls, Seconds) = (section, caller, shortfalls, options.MaxSeconds ?? UsualSeconds);
        caller.Cancellation.ThrowIfCancellationRequested();
        timer = CancellationTokenSource.CreateLinkedTokenSource(caller.Cancellation);
        timer.CancelAfter(TimeSpan.FromSeconds(Math.Min(Seconds, LongestTimer)));
        WithoutTimeLimit = caller with { Progress = caller.Progress is { } progress ? (step, share) => progress($"{section}: {step}", share) : null };
    }

    public double Seconds { get; }

    /// <summary>For work that the user asked for by name, which is not cut short.</summary>
    public ProgressAndCancellation WithoutTimeLimit { get; }

    private string TimeIsUp => FormattableString.Invariant($"the work reached its time limit of {Seconds} s");

    public SectionResult<T> Try<T>(Func<ProgressAndCancellation, T> work)
        where T : class
    {
        try
        {
            timer.Token.ThrowIfCancellationRequested();
            var value = work(WithoutTimeLimit with { Cancellation = timer.Token });

            // A simulation that is stopped gives the runs so far.
            return timer.IsCancellationRequested ? CutShort<T>(TimeIsUp) with { Value = value } : new(value, null);
        }
        catch (InvalidModelException meaningless)
        {
            return new(null, meaningless.Diagnostics[0].Message);
        }
        catch (LimitException limit)
        {
            return CutShort<T>(limit is ModelLimitException placed ? placed.Diagnostics[0].Message : limit.Message);
        }
        catch (Exception stop) when (stop.GetBaseException() is OperationCanceledException && !caller.Cancellation.IsCancellationRequested)
        {
            return CutShort<T>(TimeIsUp);
        }
    }

    public void Dispose() => timer.Dispose();

    private SectionResult<T> CutShort<T>(string why)
        where T : class
    {
        shortfalls.Add(Diagnostic.Note($"the section '{section}' is not complete: {why}"));
        return new(null, why);
    }
}
