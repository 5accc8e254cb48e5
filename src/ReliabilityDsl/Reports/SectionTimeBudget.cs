namespace ReliabilityDsl.Reports;

/// <summary>The result of a computation for a section, or the reason why there is no result.</summary>
internal sealed record SectionResult<T>(T? Value, string? FailureReason)
    where T : class
{
    /// <summary>Renders the value, or else a note that says why this subject is missing.</summary>
    public Markup Render(string subject, Func<T, Markup> render) =>
        Value is null ? RenderIfMissing(subject) : render(Value);

    /// <summary>Renders a note that says why this subject is missing, or nothing if there is a value.</summary>
    public Markup RenderIfMissing(string subject) =>
        Value is null ? HtmlElements.Note($"{subject} could not be computed: {FailureReason}.") : Markup.Empty;
}

/// <summary>
/// The time limit of one section. A computation that reaches this or another limit does not fail the report. It is
/// replaced by a note.
/// </summary>
internal sealed class SectionTimeBudget : IDisposable
{
    private const double DefaultSeconds = 15;

    private readonly string section;
    private readonly CancellationToken reportCancellation;
    private readonly CancellationTokenSource timer;
    private readonly List<Diagnostic> notes;

    /// <param name="section">The title of the section, for progress messages and notes.</param>
    /// <param name="options">Contains the time limit.</param>
    /// <param name="progress">The progress and the cancellation of the whole report.</param>
    /// <param name="notes">Receives a note for each limit that is reached.</param>
    public SectionTimeBudget(
        string section, AnalysisOptions options, ProgressAndCancellation progress, List<Diagnostic> notes)
    {
        this.section = section;
        this.notes = notes;
        Seconds = options.MaxSeconds ?? DefaultSeconds;
        reportCancellation = progress.Cancellation;
        reportCancellation.ThrowIfCancellationRequested();
        progress.RestartTimeLimit?.Invoke();
        timer = CancellationTimer.Start(Seconds, reportCancellation);
        WithoutTimeLimit = progress.Progress is { } report
            ? progress with { Progress = (stage, fraction) => report($"{section}: {stage}", fraction) }
            : progress;
    }

    public double Seconds { get; }

    /// <summary>The default limit of the exact method. The other half of the time is left for sampling.</summary>
    public double ExactSeconds => Seconds / 2;

    /// <summary>For computations that must finish, because the report needs them or the user named them.</summary>
    public ProgressAndCancellation WithoutTimeLimit { get; }

    private string TimeLimitMessage =>
        FormattableString.Invariant($"the computation reached its time limit of {Seconds} s");

    public SectionResult<T> Try<T>(Func<ProgressAndCancellation, T> compute)
        where T : class
    {
        try
        {
            timer.Token.ThrowIfCancellationRequested();
            var value = compute(WithoutTimeLimit with { Cancellation = timer.Token });

            // A cancelled simulation returns the estimates from its completed replications.
            return timer.IsCancellationRequested
                ? ReportIncomplete<T>(TimeLimitMessage) with { Value = value }
                : new(value, null);
        }
        catch (InvalidModelException notApplicable)
        {
            return new(null, notApplicable.Diagnostics[0].Message);
        }
        catch (ModelLimitException limit)
        {
            return ReportIncomplete<T>(limit.Diagnostics[0].Message);
        }
        catch (LimitException limit)
        {
            return ReportIncomplete<T>(limit.Message);
        }
        catch (Exception exception) when (
            exception.GetBaseException() is OperationCanceledException && !reportCancellation.IsCancellationRequested)
        {
            return ReportIncomplete<T>(TimeLimitMessage);
        }
    }

    public void Dispose() => timer.Dispose();

    private SectionResult<T> ReportIncomplete<T>(string reason)
        where T : class
    {
        notes.Add(Diagnostic.Note($"the section '{section}' is not complete: {reason}"));
        return new(null, reason);
    }
}
