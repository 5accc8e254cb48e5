using MathNet.Numerics;

namespace ReliabilityDsl.Engine.Verification;

/// <summary>What a simulation says of a computed value.</summary>
internal enum ComparisonOutcome
{
    Agrees,

    /// <summary>The simulation does not contradict the value, but has seen too little of it to confirm it.</summary>
    TooRare,
    Disagrees,
}

/// <summary>One value, found in two or three ways.</summary>
/// <param name="Computed">With the keys of the row.</param>
/// <param name="Symbolic">The value of the closed form, if there is one.</param>
/// <param name="Simulated">The same row from the simulation.</param>
/// <param name="Outcome">The outcome.</param>
internal sealed record ResultComparison(Result Computed, double? Symbolic, Result Simulated, ComparisonOutcome Outcome);

/// <summary>Whether closed form, computed value and simulation agree.</summary>
internal sealed record VerificationVerdict(ResultComparison[] Rows)
{
    /// <summary>The chance of a disagreement in any row when all is right, at most.</summary>
    private const double FalseAlarm = 1e-4;

    private const double Rounding = 1e-9, Noise = 1e-14;

    public bool Agrees => Count(ComparisonOutcome.Disagrees) == 0;

    public int Count(ComparisonOutcome judgement) => Rows.Count(row => row.Outcome == judgement);

    /// <param name="computed">The rows to judge. One that the simulation lacks is left out.</param>
    /// <param name="simulated">Rows with the same keys, in any order.</param>
    /// <param name="symbolic">The value of a computed row's closed form, or null.</param>
    public static VerificationVerdict FromResults(IEnumerable<Result> computed, IEnumerable<Result> simulated, Func<Result, double?>? symbolic = null)
    {
        var witnesses = simulated.ToLookup(Key);
        var pairs = computed.SelectMany(row => witnesses[Key(row)].Take(1), (row, witness) => (row, witness)).ToList();
        var quantiles = pairs.Select(pair => pair.witness.DegreesOfFreedom).Distinct()
            .ToDictionary(freedom => freedom, freedom => StudentQuantile(FalseAlarm / pairs.Count, freedom));
        return new([.. pairs.Select(pair =>
            Compare(pair.row, symbolic?.Invoke(pair.row), pair.witness, quantiles[pair.witness.DegreesOfFreedom]))]);
    }

    private static Result Key(Result row) => new(row.Measure, 0, Method.Exact)
    {
        Component = row.Component,
        State = row.State,
        Versus = row.Versus,
        Parameter = row.Parameter,
        Level = row.Level,
        Time = row.Time,
    };

    // A value that rests on few sightings is skewed, and its standard error is low just when it is low itself. As in Bernstein's
    // inequality, t² sightings are allowed beside t standard errors.
    private static ResultComparison Compare(Result computed, double? symbolic, Result simulated, double t)
    {
        var (value, error) = (computed.Value, simulated.StandardError ?? 0);
        var slack = 4 * (computed.Error ?? 0) + (double.IsFinite(value) ? Rounding * Math.Abs(value) : 0);
        var spread = double.Hypot(error, computed.StandardError ?? 0);
        var tolerance = slack + (spread == 0 ? Noise : t * (spread + t * Math.Max(simulated.SkewnessScale, computed.SkewnessScale)));
        bool Near(double other, double within) => other.Equals(value) || Math.Abs(other - value) <= within;

        // A mean life is infinite if there is any chance that the system never fails, however small.
        var isLife = computed.Measure == Measure.Mttf;
        var judgement = symbolic is { } formula && !Near(formula, slack + Noise) ? ComparisonOutcome.Disagrees
            : !double.IsFinite(value) && simulated.Value.Equals(value) ? ComparisonOutcome.Agrees
            : !double.IsFinite(tolerance) || (!double.IsFinite(value) && (simulated.IsBound || isLife)) ? ComparisonOutcome.TooRare
            : !Near(simulated.Value, tolerance) ? ComparisonOutcome.Disagrees
            : simulated.IsBound && !Near(simulated.Value, slack) ? ComparisonOutcome.TooRare
            : ComparisonOutcome.Agrees;
        return new ResultComparison(computed, symbolic, simulated, judgement);
    }

    /// <summary>The t with P(|T| > t) = chance.</summary>
    private static double StudentQuantile(double chance, int freedom)
    {
        if (freedom < 1)
        {
            return double.PositiveInfinity;
        }

        var (low, high) = (1.0, 1e15);
        while (high > low * (1 + 1e-6))
        {
            var t = Math.Sqrt(low * high);
            (low, high) = SpecialFunctions.BetaRegularized(freedom / 2.0, 0.5, freedom / (freedom + t * t)) > chance ? (t, high) : (low, t);
        }

        return high;
    }
}
