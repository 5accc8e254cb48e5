using ReliabilityDsl.Engine.Statistics;

namespace ReliabilityDsl.Engine.Verification;

/// <summary>The outcome of comparing a computed value with its closed form and with a simulation.</summary>
internal enum ComparisonOutcome
{
    Agrees,

    /// <summary>The simulation does not contradict the value, but it has too few observations to confirm it.</summary>
    TooRare,
    Disagrees,
}

/// <summary>One value that was found in two or three independent ways.</summary>
/// <param name="Computed">The result of the exact analysis.</param>
/// <param name="Symbolic">The value of the closed form, if there is one.</param>
/// <param name="Simulated">The result of the simulation.</param>
/// <param name="Outcome">Whether they agree.</param>
internal sealed record ResultComparison(Result Computed, double? Symbolic, Result Simulated, ComparisonOutcome Outcome);

/// <summary>Tells whether the closed forms, the computed values and the simulated values agree.</summary>
internal sealed record VerificationVerdict(ResultComparison[] Rows)
{
    /// <summary>
    /// The highest probability of any disagreement if all values are right. It is divided equally among the rows (the
    /// Bonferroni correction).
    /// </summary>
    private const double SignificanceLevel = 1e-4;

    // These allow for rounding in the computation and in the closed form.
    private const double RelativeTolerance = 1e-9;
    private const double AbsoluteTolerance = 1e-14;

    // A numerical error is an estimate and not a bound, so this multiple of it is allowed.
    private const double NumericalErrorFactor = 4;

    public bool Agrees => Count(ComparisonOutcome.Disagrees) == 0;

    public int Count(ComparisonOutcome outcome) => Rows.Count(row => row.Outcome == outcome);

    /// <param name="computed">The results to check. A result that the simulation does not have is left out.</param>
    /// <param name="simulated">Results with the same keys, in any order.</param>
    /// <param name="symbolic">Gives the value of the closed form of a computed result, or null.</param>
    public static VerificationVerdict FromResults(
        IEnumerable<Result> computed, IEnumerable<Result> simulated, Func<Result, double?>? symbolic = null)
    {
        var simulatedByKey = simulated.ToLookup(KeyOf);
        var pairs = computed
            .SelectMany(row => simulatedByKey[KeyOf(row)].Take(1), (row, match) => (Computed: row, Simulated: match))
            .ToList();
        var quantiles = pairs.Select(pair => pair.Simulated.DegreesOfFreedom).Distinct().ToDictionary(
            degrees => degrees, degrees => StudentT.TwoSidedQuantile(SignificanceLevel / pairs.Count, degrees));
        return new([.. pairs.Select(pair =>
        {
            var closedForm = symbolic?.Invoke(pair.Computed);
            var t = quantiles[pair.Simulated.DegreesOfFreedom];
            var outcome = Compare(pair.Computed, closedForm, pair.Simulated, t);
            return new ResultComparison(pair.Computed, closedForm, pair.Simulated, outcome);
        })]);
    }

    private static Result KeyOf(Result row) => new(row.Measure, 0, Method.Exact)
    {
        Component = row.Component,
        State = row.State,
        Versus = row.Versus,
        PeriodLabel = row.PeriodLabel,
        Parameter = row.Parameter,
        Level = row.Level,
        Time = row.Time,
    };

    private static ComparisonOutcome Compare(Result computed, double? closedForm, Result simulated, double t)
    {
        var value = computed.Value;
        var isFinite = double.IsFinite(value);
        bool IsWithin(double other, double distance) => other.Equals(value) || Math.Abs(other - value) <= distance;

        var numericalTolerance =
            NumericalErrorFactor * (computed.Error ?? 0) + (isFinite ? RelativeTolerance * Math.Abs(value) : 0);
        if (closedForm is { } formula && !IsWithin(formula, numericalTolerance + AbsoluteTolerance))
        {
            return ComparisonOutcome.Disagrees;
        }

        if (!isFinite && simulated.Value.Equals(value))
        {
            return ComparisonOutcome.Agrees;
        }

        // The mttf is infinite if the system never fails with any probability, however small. A simulation can miss it.
        var tolerance = numericalTolerance + StatisticalTolerance(computed, simulated, t);
        if (!double.IsFinite(tolerance) || (!isFinite && (simulated.IsBound || computed.Measure == Measure.Mttf)))
        {
            return ComparisonOutcome.TooRare;
        }

        if (!IsWithin(simulated.Value, tolerance))
        {
            return ComparisonOutcome.Disagrees;
        }

        return simulated.IsBound && !IsWithin(simulated.Value, numericalTolerance)
            ? ComparisonOutcome.TooRare
            : ComparisonOutcome.Agrees;
    }

    // An estimate from few observations is skewed: when it is too low, its standard error is also too low. So, as in
    // Bernstein's inequality, the effect of t² observations is allowed in addition to t standard errors.
    private static double StatisticalTolerance(Result computed, Result simulated, double t)
    {
        var standardError = double.Hypot(simulated.StandardError ?? 0, computed.StandardError ?? 0);
        var oneObservation = Math.Max(simulated.SkewnessScale, computed.SkewnessScale);
        return standardError == 0 ? AbsoluteTolerance : t * (standardError + t * oneObservation);
    }
}
