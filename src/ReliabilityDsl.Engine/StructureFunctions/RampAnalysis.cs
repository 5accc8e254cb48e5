namespace ReliabilityDsl.Engine.StructureFunctions;

/// <summary>
/// Finds the components in which φ is a ramp function: φ increases with a fixed slope and then saturates. That holds
/// if the component has only one path to the root, through sums, minima, maximum flows and positive constant factors.
/// </summary>
internal sealed class RampAnalysis
{
    // A slope that needs more bits is treated as unknown, which keeps the arithmetic fast.
    private const int MaxSlopeBits = 62;

    private readonly Gate root;

    // Most gates have the slope of their parent, so they store only an index in this list. Index 0 is the slope 0.
    private readonly List<Rational> slopes = [0, 1];
    private readonly int[] componentSlopes;
    private bool hasSum;

    public RampAnalysis(Gate root, int componentCount)
    {
        this.root = root;
        componentSlopes = new int[componentCount];
        IsLinearUpToCap = new bool[componentCount];
        Cap = root is { Kind: GateKind.Min, Operands: [_, { IsConstant: true } cap] } ? cap.Value : (Rational?)null;
        PropagateSlopes();
    }


    /// <summary>For each component, whether φ increases with it for as long as φ is below <see cref="Cap"/>.</summary>
    public bool[] IsLinearUpToCap { get; }

    /// <summary>The constant d if φ is min(…, d), and otherwise null.</summary>
    public Rational? Cap { get; }

    /// <summary>
    /// For each component, whether φ is an increasing function of a sum that has the component as a term. The term may
    /// have a constant factor.
    /// </summary>
    public bool[] IsSumTerm => field ??= FindSumTerms();

    /// <summary>Returns whether φ is known to be a ramp in the component.</summary>
    public bool IsRamp(int component) => componentSlopes[component] != 0;

    /// <summary>Returns the slope, or 0 if φ is not known to be a ramp in the component.</summary>
    public Rational SlopeOf(int component) => slopes[componentSlopes[component]];

    private int SlopeOfOperands(Gate gate, int slope)
    {
        if (slope == 0
            || gate is not { Kind: GateKind.Product, Operands: [_, { IsConstant: true, Value.Sign: > 0 } factor] })
        {
            return gate.Kind is GateKind.Sum or GateKind.Min or GateKind.MaxFlow ? slope : 0;
        }

        slopes.Add(slopes[slope] * factor.Value);
        return slopes[^1].BitLength > MaxSlopeBits ? 0 : slopes.Count - 1;
    }

    // Goes from the root down to the components. The arrays are indexed by gate id.
    private void PropagateSlopes()
    {
        var gateSlopes = new int[root.Id + 1];
        var fanOut = new int[root.Id + 1];
        var maySaturateBelowCap = new bool[root.Id + 1];
        gateSlopes[root.Id] = 1;
        var gates = GateFactory.TopologicalOrder(root);
        for (var i = gates.Count - 1; i >= 0; i--)
        {
            var gate = gates[i];
            var slope = fanOut[gate.Id] > 1 ? 0 : gateSlopes[gate.Id];
            var operandSlope = SlopeOfOperands(gate, slope);
            hasSum |= gate.Kind == GateKind.Sum;
            var appliesCap = gate == root && Cap is not null;
            var saturates = gate.Kind is GateKind.Min or GateKind.MaxFlow && !appliesCap;
            foreach (var operand in gate.Operands)
            {
                gateSlopes[operand.Id] = operandSlope;
                fanOut[operand.Id]++;
                maySaturateBelowCap[operand.Id] = maySaturateBelowCap[gate.Id] || saturates;
            }

            if (gate.Kind == GateKind.Component)
            {
                componentSlopes[gate.Index] = slope;
                IsLinearUpToCap[gate.Index] = slope != 0 && !maySaturateBelowCap[gate.Id];
            }
        }
    }

    private bool[] FindSumTerms() =>
        root.Monotonicity == Monotonicity.Increasing
        && hasSum
        && Dominators.Find(GateFactory.TopologicalOrder(root))[root.Id] is { Kind: GateKind.Sum } sum
            ? new RampAnalysis(sum, componentSlopes.Length).IsLinearUpToCap
            : new bool[componentSlopes.Length];
}
