namespace ReliabilityDsl.Engine.Numerics;

/// <summary>
/// A range of offsets from the start of a piece, which has one Gauss rule. The rule is linear if the range begins at 0,
/// and logarithmic otherwise, because a power of the offset is smooth in its logarithm.
/// </summary>
/// <param name="Piece">Identifies the origin of the offsets for the caller.</param>
/// <param name="Sum">The index of the sum to which the integral belongs.</param>
/// <param name="From">The first offset.</param>
/// <param name="To">The last offset.</param>
internal readonly record struct QuadraturePanel(int Piece, int Sum, double From, double To)
{
    private const double FirstSplitRatio = 4, MaxSplitRatio = 1e32;

    // The nodes of a smaller or narrower panel would not be distinct doubles.
    private const double MinOffset = 1e-250, MinRelativeWidth = 1e-12;

    public bool CanSplit => To > MinOffset && To - From > MinRelativeWidth * To;

    // This ratio is squared at each split, so that few splits reach a singularity at offset 0.
    private double SplitRatio { get; init; } = FirstSplitRatio;

    /// <summary>Returns the offset of a Gauss node, and the width that the panel would have at its scale.</summary>
    public (double Offset, double Width) Node(int node)
    {
        var fraction = (1 + Legendre.Nodes[node]) / 2;
        if (From == 0)
        {
            return (fraction * To, To);
        }

        var logWidth = Math.Log(To / From);
        var offset = From * Math.Exp(fraction * logWidth);
        return (offset, offset * logWidth);
    }

    /// <summary>Returns where an offset lies on the rule's range from −1 to 1, and the width at its scale.</summary>
    public (double Position, double Width) Locate(double offset) => From == 0
        ? (2 * offset / To - 1, To)
        : (2 * Math.Log(offset / From) / Math.Log(To / From) - 1, offset * Math.Log(To / From));

    public QuadraturePanel[] Split()
    {
        var middle = From == 0 ? To / SplitRatio : Math.Sqrt(From) * Math.Sqrt(To);
        var nextRatio = Math.Min(SplitRatio * SplitRatio, MaxSplitRatio);
        return [this with { To = middle, SplitRatio = nextRatio }, this with { From = middle }];
    }
}

/// <summary>
/// Adaptive Gauss quadrature of many functions over many pieces at once. The functions are smooth inside each piece,
/// and may be singular at its start. They are evaluated in a few rounds, each with many points.
/// </summary>
/// <param name="functionCount">The number of functions.</param>
/// <param name="tolerance">The error to aim for in each panel, relative to the sum that it belongs to.</param>
/// <param name="budget">The limits on time and memory.</param>
internal sealed class PiecewiseQuadrature(int functionCount, double tolerance, ResourceBudget budget)
{
    private const int Order = Legendre.Order;

    // Limits on the work, chosen by experience. When one is reached, the error of the result shows it.
    private const int MaxRounds = 30, MinSplits = 200, SplitsPerPanel = 16;

    // An error near the underflow threshold cannot be reduced.
    private const double AbsoluteTolerance = 1e-290;

    /// <summary>Passes the values of all functions to the receiver, for one point after another.</summary>
    public delegate void Integrand((int Piece, double Offset)[] points, Action<Approximation[]> receive);

    /// <summary>The panels that were not split any further.</summary>
    public List<QuadraturePanel> FinalPanels { get; } = [];

    /// <summary>Returns the integrals by sum and function. Their errors include those of the values.</summary>
    /// <param name="panels">The first panels. If they are in ascending order, so are the points of each round.</param>
    /// <param name="sumCount">The number of sums.</param>
    /// <param name="integrand">The functions.</param>
    public Approximation[][] Integrate(List<QuadraturePanel> panels, int sumCount, Integrand integrand)
    {
        using var memory = new MemoryLease(budget);
        Approximation[][] sums =
            [.. Enumerable.Range(0, sumCount).Select(_ => memory.Allocate<Approximation>(functionCount))];
        var splitsLeft = MinSplits + SplitsPerPanel * panels.Count;
        for (var round = 0; panels.Count > 0; round++)
        {
            using var roundMemory = new MemoryLease(budget);
            var integrals = IntegratePanels(panels, integrand, roundMemory);
            var magnitudes = SumMagnitudes(sums, panels, integrals);
            var halves = new List<QuadraturePanel>();
            foreach (var (panel, ofPanel) in panels.Zip(integrals))
            {
                var canSplit = round < MaxRounds && splitsLeft > 0 && panel.CanSplit;
                if (canSplit && ExceedsTolerance(ofPanel, magnitudes[panel.Sum]))
                {
                    halves.AddRange(panel.Split());
                    splitsLeft--;
                    continue;
                }

                FinalPanels.Add(panel);
                for (var i = 0; i < functionCount; i++)
                {
                    sums[panel.Sum][i] += new Approximation(ofPanel[i].Value, ofPanel[i].Truncation + ofPanel[i].Noise);
                }
            }

            panels = halves;
        }

        return sums;
    }

    private static double[][] SumMagnitudes(
        Approximation[][] sums, List<QuadraturePanel> panels, PanelIntegral[][] integrals)
    {
        var magnitudes = Array.ConvertAll(sums, sum => Array.ConvertAll(sum, total => Math.Abs(total.Value)));
        foreach (var (panel, ofPanel) in panels.Zip(integrals))
        {
            for (var i = 0; i < ofPanel.Length; i++)
            {
                magnitudes[panel.Sum][i] += Math.Abs(ofPanel[i].Value);
            }
        }

        return magnitudes;
    }

    // Splitting cannot reduce the error below that of the values.
    private bool ExceedsTolerance(PanelIntegral[] integrals, double[] magnitudes) => integrals
        .Where((integral, i) => integral.Truncation > tolerance * magnitudes[i] + integral.Noise + AbsoluteTolerance)
        .Any();

    private PanelIntegral[][] IntegratePanels(List<QuadraturePanel> panels, Integrand integrand, MemoryLease memory)
    {
        var integrals = panels.Select(_ => memory.Allocate<PanelIntegral>(functionCount)).ToArray();
        var points = panels.SelectMany(
            panel => Enumerable.Range(0, Order).Select(node => (panel.Piece, panel.Node(node).Offset)));

        // The two highest Legendre coefficients of each function show how well the nodes resolve it.
        var highest = new (double Last, double BeforeLast)[functionCount];
        var received = 0;
        integrand([.. points], values =>
        {
            var (panel, node) = Math.DivRem(received++, Order);
            var weight = panels[panel].Node(node).Width * Legendre.Weights[node] / 2;
            var lastWeight = weight * (2 * Order - 1) * Legendre.BasisAtNodes[node][Order - 1];
            var beforeLastWeight = weight * (2 * Order - 3) * Legendre.BasisAtNodes[node][Order - 2];
            if (node == 0)
            {
                Array.Clear(highest);
            }

            for (var i = 0; i < functionCount; i++)
            {
                highest[i].Last += lastWeight * values[i].Value;
                highest[i].BeforeLast += beforeLastWeight * values[i].Value;
                ref var integral = ref integrals[panel][i];
                integral.Value += weight * values[i].Value;
                integral.Noise += weight * values[i].Error;
                integral.Truncation = Math.Abs(highest[i].Last) + Math.Abs(highest[i].BeforeLast);
            }
        });
        return integrals;
    }

    /// <summary>An integral, with the error of the rule and the error that the values bring with them.</summary>
    private struct PanelIntegral
    {
        public double Value, Truncation, Noise;
    }
}
