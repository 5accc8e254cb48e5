namespace ReliabilityDsl.Engine.Stochastic.Renewal;

/// <summary>A time b at which the entry densities of some states gain a non-smooth term (t − b)^exponent.</summary>
internal sealed class DensityBreakpoint(Rational time)
{
    public Rational ExactTime { get; } = time;

    public double Time { get; } = time.ToDouble();

    /// <summary>For each such state, the smallest exponent, and the probability of the paths that cause it.</summary>
    public Dictionary<int, (double Exponent, double Weight)> Terms { get; } = [];

    /// <summary>An estimate of the error that it causes in a polynomial piece that spans it.</summary>
    public double Sharpness { get; set; }

    /// <summary>Whether a density is infinite here.</summary>
    public bool IsSingular { get; set; }
}

/// <summary>
/// The future times at which an entry density may not be smooth. A fixed time passes a breakpoint on unchanged, and a
/// convolution with a density makes it smoother. There can be very many breakpoints. So when an accepted piece spans
/// one, it is dropped, and the breakpoints that would follow from it are never generated.
/// </summary>
internal sealed class BreakpointQueue(EmbeddedDtmc dtmc, TransitionKernel[] kernels)
{
    /// <summary>In a convolution, an atom acts like a term with this exponent.</summary>
    public const double AtomExponent = -1;

    // From this exponent on, a term hardly disturbs a polynomial piece. Below it, each unit of the exponent reduces the
    // disturbance by about this factor. Both were chosen by experience.
    private const double SmoothExponent = 7, SharpnessPerExponent = 0.01;

    private readonly SortedDictionary<Rational, DensityBreakpoint> pending = [];
    private readonly HashSet<(Rational, TransitionKernel)> singularities = [];

    /// <summary>Whether the frequency of a transition tends to infinity as t approaches this time from above.</summary>
    public bool IsSingular(Rational time, TransitionKernel kernel) => singularities.Contains((time, kernel));

    /// <summary>Queues the breakpoints of the convolution of a term (t − time)^exponent with a kernel.</summary>
    public void Propagate(Rational time, TransitionKernel kernel, double exponent, double weight)
    {
        weight *= kernel.Probability;
        if (kernel.FixedDelay is { } delay)
        {
            Enqueue(time + delay, kernel, exponent, weight);
        }

        foreach (var breakpoint in kernel.Breakpoints)
        {
            Enqueue(time + breakpoint.Age, kernel, exponent + breakpoint.Exponent + 1, weight);
        }
    }

    /// <summary>Returns the breakpoints before this time, in ascending order.</summary>
    public IEnumerable<DensityBreakpoint> ListBefore(double time) =>
        pending.Values.TakeWhile(breakpoint => breakpoint.Time < time);

    /// <summary>Drops the breakpoints that are earlier than this time by more than a rounding error.</summary>
    public void DropBefore(double time)
    {
        while (ListBefore(time * (1 - AnchoredTime.RoundingError)).FirstOrDefault() is { } breakpoint)
        {
            pending.Remove(breakpoint.ExactTime);
        }
    }

    /// <summary>Removes the breakpoints up to the start of a piece, and propagates those at the start itself.</summary>
    /// <returns>Whether a density is infinite at this time.</returns>
    public bool AdvanceTo(double time)
    {
        DropBefore(time);
        var justAfter = Math.BitIncrement(time * (1 + AnchoredTime.RoundingError));
        var isSingular = false;
        while (ListBefore(justAfter).FirstOrDefault() is { } breakpoint)
        {
            PropagateAllTerms(breakpoint);
            isSingular |= breakpoint.IsSingular;
            pending.Remove(breakpoint.ExactTime);
        }

        return isSingular;
    }

    // A kernel that starts at age 0 adds terms to the same breakpoint. So this repeats until no term is new.
    private void PropagateAllTerms(DensityBreakpoint breakpoint)
    {
        var propagated = new Dictionary<int, double>();
        bool IsNew(KeyValuePair<int, (double Exponent, double)> term) =>
            term.Value.Exponent < propagated.GetValueOrDefault(term.Key, SmoothExponent);
        while (breakpoint.Terms.Where(IsNew).ToList() is [_, ..] newTerms)
        {
            foreach (var (state, (exponent, weight)) in newTerms)
            {
                propagated[state] = exponent;
                for (var i = dtmc.FirstTransition[state]; i < dtmc.FirstTransition[state + 1]; i++)
                {
                    Propagate(breakpoint.ExactTime, kernels[i], exponent, weight);
                }
            }
        }
    }

    private void Enqueue(Rational time, TransitionKernel kernel, double exponent, double weight)
    {
        if (exponent >= SmoothExponent || weight < PolynomialPiece.NegligibleProbability)
        {
            return;
        }

        if (exponent < 0)
        {
            singularities.Add((time, kernel));
        }

        if (!pending.TryGetValue(time, out var breakpoint))
        {
            pending[time] = breakpoint = new DensityBreakpoint(time);
        }

        var isSharpest = !breakpoint.Terms.TryGetValue(kernel.To, out var known)
            || exponent < known.Exponent
            || (exponent == known.Exponent && weight > known.Weight);
        if (isSharpest)
        {
            var sharpness = weight * Math.Pow(SharpnessPerExponent, Math.Max(exponent, 0));
            breakpoint.Terms[kernel.To] = (exponent, weight);
            breakpoint.Sharpness = Math.Max(breakpoint.Sharpness, sharpness);
            breakpoint.IsSingular |= exponent < 0;
        }
    }
}
