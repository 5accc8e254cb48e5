namespace ReliabilityDsl.Engine.Statistics;

/// <summary>One average that a <see cref="Jackknife"/> formula reads, with its total in each group.</summary>
internal sealed class GroupedAverage(int groupCount)
{
    private readonly double[] totals = new double[groupCount];
    private double[] weights = [];
    private double totalSum, weightSum, oneObservation, minAllowance;

    /// <summary>The average over all groups.</summary>
    public double Value => totalSum / weightSum;

    /// <summary>The value that the formula reads in its next evaluation.</summary>
    public double CurrentValue { get; set; }

    /// <summary>Whether nearly all groups have the same average, so that their variation says little.</summary>
    public bool IsRare { get; private set; }

    /// <summary>Whether the <see cref="Allowance"/> includes one more observation.</summary>
    public bool MayLackObservation { get; set; }

    /// <summary>The amount that the average may lack because of events that were not observed.</summary>
    public double Allowance => Math.Max(MayLackObservation ? oneObservation : 0, minAllowance) is > 0 and var allowance
        ? Math.Max(allowance, Jackknife.RelativeRounding * Math.Abs(Value))
        : 0;

    /// <summary>Loads an average. <see cref="Jackknife.ReadAverage"/> describes the arguments.</summary>
    public void Load(Func<int, double> totalOfGroup, double[] groupWeights, double observation, double allowance)
    {
        weights = groupWeights;
        oneObservation = observation;
        minAllowance = allowance;
        totalSum = 0;
        weightSum = 0;
        for (var group = 0; group < groupCount; group++)
        {
            totals[group] = totalOfGroup(group);
            totalSum += totals[group];
            weightSum += weights[group];
        }

        CurrentValue = Value;
        IsRare = CountGroupsOutsideMajority() < Math.Min(Jackknife.MinObservations, (groupCount + 1) / 2);
        MayLackObservation = IsRare;
    }

    public void LeaveOut(int group) => CurrentValue = (totalSum - totals[group]) / (weightSum - weights[group]);

    // The Boyer–Moore majority vote finds the average that most groups have, if there is one.
    private int CountGroupsOutsideMajority()
    {
        var candidate = 0.0;
        var lead = 0;
        for (var group = 0; group < groupCount; group++)
        {
            candidate = lead == 0 ? totals[group] / weights[group] : candidate;
            lead += Differs(group, candidate) ? -1 : 1;
        }

        var count = 0;
        for (var group = 0; group < groupCount; group++)
        {
            count += Differs(group, candidate) ? 1 : 0;
        }

        return count;
    }

    private bool Differs(int group, double average) =>
        Math.Abs(totals[group] - average * weights[group]) > Jackknife.RelativeRounding * Math.Abs(totals[group]);
}
