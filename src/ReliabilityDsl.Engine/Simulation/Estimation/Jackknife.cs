namespace ReliabilityDsl.Engine.Simulation.Estimation;

/// <summary>
/// Gives any formula over simulated averages its standard error. The formula is evaluated once, which records the averages that it
/// reads, and again with each group left out. An average that hardly any group has seen vary cannot show its error in that way, so the
/// formula is also evaluated with that average moved by what one more sighting would add.
/// </summary>
internal sealed class Jackknife(int groups)
{
    public const int EnoughSightings = 10;
    private const int MostTurns = 17;
    private const double Rounding = 1e-11, FewWitnesses = 2.5;

    private readonly List<Average> averages = [];
    private readonly double[] replicates = new double[groups];
    private int count, cursor;
    private bool recording;

    /// <summary>Only within <see cref="Estimate"/>, whose formula must read its averages in the same order each time.</summary>
    /// <param name="total">By group.</param>
    /// <param name="weights">By group: the time or the number of runs.</param>
    /// <param name="sighting">What one sighting of something not yet seen would add to the average, at most.</param>
    /// <param name="missable">What is to be allowed for even if the average is not rare.</param>
    public double Read(Func<int, double> total, double[] weights, double sighting, double missable = 0)
    {
        if (recording)
        {
            if (count == averages.Count)
            {
                averages.Add(new Average(groups));
            }

            averages[count++].Record(total, weights, sighting, missable);
        }

        // A formula that stopped at a zero reads further once that zero is moved.
        return cursor < count ? averages[cursor++].Shown : sighting;
    }

    /// <param name="formula">Of what <see cref="Read"/> gives.</param>
    /// <param name="label">Makes a row of a value.</param>
    /// <param name="isUnused">Whether the row is of a component that φ does not use, so that equal averages are truly one.</param>
    public Result Estimate(Func<double> formula, Func<double, Result> label, bool isUnused)
    {
        (count, cursor, recording) = (0, 0, true);
        var value = formula();
        recording = false;
        var row = label(value) with { DegreesOfFreedom = groups - 1 };
        if (count == 0 || (isUnused && count == 2 && value == 1))
        {
            return row with { StandardError = 0 };
        }

        if (!double.IsFinite(value) || groups < 2)
        {
            return row with { StandardError = double.PositiveInfinity, IsBound = true };
        }

        // Two averages may each be well seen while their difference is not, as in a ratio that has been 1 in every run.
        var (error, lump, witnesses) = Spread(formula);
        var isRare = error <= Rounding * Math.Abs(value) || (witnesses < FewWitnesses && groups > 8 * FewWitnesses);
        for (var i = 0; i < count; i++)
        {
            averages[i].IsDoubted |= isRare;
        }

        var unseen = Unseen(formula, value);
        var isBound = unseen > error || (unseen > 0 && (isRare || averages.Take(count).Any(average => average.IsRare)));
        error = double.Hypot(error, unseen);
        return double.IsFinite(error)
            ? row with { StandardError = error, IsBound = isBound, SkewnessScale = Math.Max(lump, unseen) }
            : row with { StandardError = double.PositiveInfinity, IsBound = true };
    }

    private double Replay(Func<double> formula)
    {
        cursor = 0;
        return formula();
    }

    // The witnesses are the effective number of groups that make up the error.
    private (double Error, double Lump, double Witnesses) Spread(Func<double> formula)
    {
        var (mean, widest, second, third, fourth) = (0.0, 0.0, 0.0, 0.0, 0.0);
        for (var group = 0; group < groups; group++)
        {
            for (var i = 0; i < count; i++)
            {
                averages[i].LeaveOut(group);
            }

            replicates[group] = Replay(formula);
            mean += (replicates[group] - replicates[0]) / groups;
            widest = Math.Max(widest, Math.Abs(replicates[group] - replicates[0]));
        }

        if (widest == 0)
        {
            return (0, 0, 0);
        }

        foreach (var replicate in replicates)
        {
            var deviation = (replicate - replicates[0] - mean) / widest;
            var square = deviation * deviation;
            (second, third, fourth) = (second + square, third + square * deviation, fourth + square * square);
        }

        return (widest * Math.Sqrt(second * (groups - 1) / groups), widest * Math.Abs(third) / second, second * second / fourth);
    }

    // The rare averages are moved in turn (in a long sum, a few at a time), and then all together, for a product of two zeros.
    private double Unseen(Func<double> formula, double value)
    {
        var (unseen, turns) = (0.0, Math.Min(count, MostTurns));
        for (var turn = 0; turn <= turns; turn++)
        {
            var moved = false;
            for (var i = 0; i < count; i++)
            {
                var nudge = i % turns == turn || turn == turns ? averages[i].Nudge : 0;
                (averages[i].Shown, moved) = (averages[i].Value + nudge, moved || nudge != 0);
            }

            unseen = moved ? Math.Max(unseen, Math.Abs(Replay(formula) - value)) : unseen;
        }

        return unseen;
    }

    private sealed class Average(int groups)
    {
        private readonly double[] totals = new double[groups];
        private double[] weights = [];
        private double sum, weight, oneSighting, alwaysMissable;

        public double Value => sum / weight;

        /// <summary>What the formula now reads.</summary>
        public double Shown { get; set; }

        public bool IsRare { get; private set; }

        public bool IsDoubted { get; set; }

        /// <summary>What the runs may have missed of it.</summary>
        public double Nudge => Math.Max(IsDoubted ? oneSighting : 0, alwaysMissable) is > 0 and var missed
            ? Math.Max(missed, Rounding * Math.Abs(Value))
            : 0;

        public void Record(Func<int, double> total, double[] groupWeights, double sighting, double missable)
        {
            (weights, sum, weight) = (groupWeights, 0, 0);

            // It is rare if nearly all groups have one and the same mean, which a majority vote finds.
            var (usual, lead, dissent) = (0.0, 0, 0);
            for (var group = 0; group < groups; group++)
            {
                totals[group] = total(group);
                (sum, weight) = (sum + totals[group], weight + weights[group]);
                usual = lead == 0 ? totals[group] / weights[group] : usual;
                lead += Differs(group, usual) ? -1 : 1;
            }

            for (var group = 0; group < groups; group++)
            {
                dissent += Differs(group, usual) ? 1 : 0;
            }

            Shown = Value;
            IsRare = dissent < Math.Min(EnoughSightings, (groups + 1) / 2);
            (IsDoubted, oneSighting, alwaysMissable) = (IsRare, sighting, missable);
        }

        public void LeaveOut(int group) => Shown = (sum - totals[group]) / (weight - weights[group]);

        private bool Differs(int group, double usual) =>
            Math.Abs(totals[group] - usual * weights[group]) > Rounding * Math.Abs(totals[group]);
    }
}
