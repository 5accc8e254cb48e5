using ReliabilityDsl.Engine.Numerics;

namespace ReliabilityDsl.Engine.Stochastic;

/// <summary>
/// One visit to a state of a semi-Markov process: its mean duration, and the probability that each transition ends it.
/// </summary>
internal sealed class Sojourn
{
    // A possible transition keeps at least this probability, so that underflow does not make a class of states closed.
    private const double MinProbability = 1e-300;

    // The quadrature aims for this relative error, and never claims less than its own rounding error.
    private const double QuadratureTolerance = 1e-11, QuadratureRoundingError = 1e-13;

    // The relative error of an integral below this is not meaningful, because its terms underflow.
    private const double MinResolvedIntegral = 1e-280;

    public Sojourn(Transition[] transitions)
    {
        Transitions = transitions;
        HasCompetingTransitions = transitions is [{ Probability: null }, _, ..];
        Probability = new double[transitions.Length];
        PartialMean = new double[transitions.Length];
        if (!HasCompetingTransitions)
        {
            SolveWithGivenProbabilities();
        }
        else if (Array.TrueForAll(transitions, transition => transition.Time.IsExponential || transition.Time.IsFixed))
        {
            SolveCompetingInClosedForm();
        }
        else
        {
            SolveCompetingByQuadrature();
        }

        Mean = DenseAlgebra.Sum(PartialMean);
    }

    /// <summary>The transitions out of the state.</summary>
    public Transition[] Transitions { get; }

    public bool IsAbsorbing => Transitions.Length == 0;

    /// <summary>
    /// Whether the first of several times to expire ends the sojourn (competing risks). Otherwise the transition is
    /// chosen on entry, by its probability.
    /// </summary>
    public bool HasCompetingTransitions { get; }

    /// <summary>For each transition, the probability that it ends the sojourn.</summary>
    public double[] Probability { get; }

    /// <summary>For each transition, its probability times the mean sojourn time given that it is taken.</summary>
    public double[] PartialMean { get; }

    /// <summary>The mean sojourn time μ. It is 0 for an absorbing state.</summary>
    public double Mean { get; }

    /// <summary>The relative error of the probabilities and means. It is 0 if they have a closed form.</summary>
    public double RelativeError { get; private set; }

    /// <summary>Whether the probabilities and means are rational functions of the numbers in the model.</summary>
    public bool IsRational => Array.TrueForAll(Transitions, transition =>
        HasCompetingTransitions ? transition.Time.IsExponential : transition.Time.ExactMean is not null);

    /// <summary>The age by which one of the competing times must have expired. It is infinite otherwise.</summary>
    public double Deadline => HasCompetingTransitions
        ? Transitions.Min(transition => transition.Time.Numeric.Support.Max)
        : double.PositiveInfinity;

    /// <summary>Returns the probability that the sojourn lasts longer than this age.</summary>
    public double Survival(double age)
    {
        var total = HasCompetingTransitions || IsAbsorbing ? 1.0 : 0.0;
        for (var i = 0; i < Transitions.Length; i++)
        {
            var survival = Transitions[i].Time.Numeric.Tails(age).Survival;
            total = HasCompetingTransitions ? total * survival : total + Probability[i] * survival;
        }

        return total;
    }

    private static double RelativeErrorOf(Approximation integral) =>
        integral.Error / (integral.Value + MinResolvedIntegral);

    private void SolveWithGivenProbabilities()
    {
        for (var i = 0; i < Transitions.Length; i++)
        {
            Probability[i] = Transitions[i].Probability?.Value.ToDouble() ?? 1;
        }

        DenseAlgebra.Divide(Probability, DenseAlgebra.Sum(Probability));
        for (var i = 0; i < Transitions.Length; i++)
        {
            PartialMean[i] = Probability[i] * Transitions[i].Time.Mean;
        }
    }

    // With the total rate Λ and the deadline c, a transition with the rate λ has the probability λ/Λ P(1, Λc) and the
    // partial mean λ/Λ² P(2, Λc). P is the regularized incomplete gamma function.
    private void SolveCompetingInClosedForm()
    {
        var totalRate = Transitions.Sum(transition => transition.Time.IsFixed ? 0 : 1 / transition.Time.Mean);
        var hazardToDeadline = totalRate * Deadline;
        var probabilityFactor = ElementaryFunctions.OneMinusExpOfMinus(hazardToDeadline);
        var meanFactor = IncompleteGamma.Tails(2, hazardToDeadline).Lower;
        for (var i = 0; i < Transitions.Length; i++)
        {
            if (!Transitions[i].Time.IsFixed)
            {
                var rateFraction = 1 / Transitions[i].Time.Mean / totalRate;
                Probability[i] = Math.Max(rateFraction * probabilityFactor, MinProbability);
                PartialMean[i] = rateFraction * meanFactor / totalRate;
            }
        }

        SolveEarliestFixedTransition();
    }

    private void SolveCompetingByQuadrature()
    {
        var distributions = Array.ConvertAll(Transitions, transition => transition.Time.Numeric);
        var first = QuadratureBreakpoints.LowerLimit(distributions);
        var last = distributions.Min(distribution => distribution.UpperQuantile(MinProbability));
        var kinks = Transitions.SelectMany(transition => transition.Time.Breakpoints).Select(age => age.ToDouble());
        var integrals = AdaptiveQuadrature.Integrate(
            QuadratureBreakpoints.Between(first, last, distributions, kinks),
            2 * distributions.Length,
            QuadratureTolerance,
            ages => Array.ConvertAll(ages, EvaluateIntegrands));

        // A time that expires before the lower limit counts as the first. That is wrong only if another does so too.
        var early = Array.ConvertAll(distributions, distribution => distribution.Tails(first).Cdf);
        var deadline = Deadline;
        RelativeError = QuadratureRoundingError;
        for (var i = 0; i < distributions.Length; i++)
        {
            if (!Transitions[i].Time.IsFixed && distributions[i].Support.Min < deadline)
            {
                var othersEarly = DenseAlgebra.Sum(early.AsSpan(0, i)) + DenseAlgebra.Sum(early.AsSpan(i + 1));
                var probability = integrals[i] + new Approximation(early[i], early[i] * othersEarly);
                var mean = integrals[distributions.Length + i];
                Probability[i] = Math.Max(probability.Value, MinProbability);
                PartialMean[i] = mean.Value;
                RelativeError = Math.Max(RelativeError, Math.Max(RelativeErrorOf(probability), RelativeErrorOf(mean)));
            }
        }

        SolveEarliestFixedTransition();
        var total = DenseAlgebra.Sum(Probability);
        RelativeError += Math.Abs(total - 1);
        DenseAlgebra.Divide(Probability, total);
    }

    // Returns the integrands of the probabilities, followed by those of the partial means. The first is a transition's
    // density times the survival of all others, which is the product of a prefix and a suffix.
    private double[] EvaluateIntegrands(double age)
    {
        var survivals = Array.ConvertAll(Transitions, transition => transition.Time.Numeric.Tails(age).Survival);
        var densities = new double[Transitions.Length];
        var prefix = 1.0;
        for (var i = 0; i < Transitions.Length; i++)
        {
            densities[i] = prefix == 0 ? 0 : prefix * Transitions[i].Time.Numeric.Density(age);
            prefix *= survivals[i];
        }

        var suffix = 1.0;
        for (var i = Transitions.Length - 1; i >= 0; i--)
        {
            densities[i] *= suffix;
            suffix *= survivals[i];
        }

        return [.. densities, .. Array.ConvertAll(densities, density => density * age)];
    }

    // Of the fixed times only the shortest can end the sojourn. It does so if no random time has expired before it.
    private void SolveEarliestFixedTransition()
    {
        var earliest = Transitions
            .Where(transition => transition.Time.IsFixed)
            .MinBy(transition => transition.Time.ExactMean!.Value);
        var random = Array.FindAll(Transitions, transition => !transition.Time.IsFixed);
        if (earliest?.Time.Mean is { } time && Array.TrueForAll(random, other => other.Time.Numeric.Support.Max > time))
        {
            var i = Array.IndexOf(Transitions, earliest);
            var survival = random.Aggregate(1.0, (product, other) => product * other.Time.Numeric.Tails(time).Survival);
            Probability[i] = Math.Max(survival, MinProbability);
            PartialMean[i] = Probability[i] * time;
        }
    }
}
