namespace ReliabilityDsl.Engine.Stochastic.Renewal;

/// <summary>A time from which the entries into some states have a term (t − time)^power, due to paths of some weight.</summary>
internal sealed class DensityBreakpoint(Rational time)
{
    public Rational Exact { get; } = time;

    public double Time { get; } = time.ToDouble();

    public Dictionary<int, (double Power, double Weight)> States { get; } = [];

    /// <summary>How much it is likely to spoil a polynomial that spans it.</summary>
    public double Sharpness { get; set; }

    public bool IsUnbounded { get; set; }
}

/// <summary>
/// The coming times where a density may not be smooth. A fixed time hands a seam on as it is, and a density makes it smoother.
/// There can be very many, so one that a piece has spanned unharmed is dropped with all that would have come of it.
/// </summary>
internal sealed class BreakpointQueue(EmbeddedDtmc chain, TransitionKernel[] kernels)
{
    // Beyond this power a polynomial hardly notices.
    private const double Smooth = 7;

    private readonly SortedDictionary<Rational, DensityBreakpoint> coming = [];
    private readonly HashSet<(Rational, TransitionKernel)> unbounded = [];

    /// <summary>Whether the exit's frequency tends to infinity as the time falls to this one.</summary>
    public bool IsUnbounded(Rational time, TransitionKernel exit) => unbounded.Contains((time, exit));

    /// <summary>Notes what becomes of a term with this power (−1 for an atom) when it passes through an exit.</summary>
    public void Follow(Rational time, TransitionKernel exit, double power, double weight)
    {
        weight *= exit.Chance;
        if (exit.Delay is { } delay)
        {
            Note(time + delay, exit, power, weight);
        }

        foreach (var kink in exit.Kinks)
        {
            Note(time + kink.Age, exit, power + kink.Power + 1, weight);
        }
    }

    /// <summary>The seams before this time, in order.</summary>
    public IEnumerable<DensityBreakpoint> Before(double time) => coming.Values.TakeWhile(seam => seam.Time < time);

    /// <summary>Drops the seams that lie within a piece that ends at this time.</summary>
    public void Pass(double time)
    {
        while (Before(time).FirstOrDefault() is { } seam)
        {
            coming.Remove(seam.Exact);
        }
    }

    /// <summary>Drops the seams up to this time, at which a piece starts, and notes those that follow from the ones right there.</summary>
    /// <returns>Whether some density is infinite there.</returns>
    public bool Open(double time)
    {
        Pass(time * (1 - 1e-15));
        var isUnbounded = false;
        while (Before(Math.BitIncrement(time * (1 + 1e-15))).FirstOrDefault() is { } seam)
        {
            var followed = new Dictionary<int, double>();
            while (seam.States.Where(entry => entry.Value.Power < followed.GetValueOrDefault(entry.Key, Smooth)).ToList() is [_, ..] fresh)
            {
                foreach (var (state, (power, weight)) in fresh)
                {
                    followed[state] = power;
                    for (var exit = chain.FirstTransition[state]; exit < chain.FirstTransition[state + 1]; exit++)
                    {
                        Follow(seam.Exact, kernels[exit], power, weight);
                    }
                }
            }

            isUnbounded |= seam.IsUnbounded;
            coming.Remove(seam.Exact);
        }

        return isUnbounded;
    }

    private void Note(Rational time, TransitionKernel exit, double power, double weight)
    {
        if (power >= Smooth || weight < PolynomialPiece.Negligible)
        {
            return;
        }

        if (power < 0)
        {
            unbounded.Add((time, exit));
        }

        if (!coming.TryGetValue(time, out var seam))
        {
            coming[time] = seam = new DensityBreakpoint(time);
        }

        if (!seam.States.TryGetValue(exit.To, out var known) || power < known.Power || (power == known.Power && weight > known.Weight))
        {
            seam.States[exit.To] = (power, weight);
            seam.Sharpness = Math.Max(seam.Sharpness, weight * Math.Pow(0.01, Math.Max(power, 0)));
            seam.IsUnbounded |= power < 0;
        }
    }
}
