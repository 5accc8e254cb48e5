namespace ReliabilityDsl.Engine.StructureFunctions;

/// <summary>
/// The components in which φ is a ramp: it rises with a fixed slope, and then stays flat. That is so where a component reaches φ
/// by one way only, through sums, minima, flows and positive factors.
/// </summary>
internal sealed class RampAnalysis
{
    private readonly Gate root;

    public RampAnalysis(Gate root, int componentCount)
    {
        this.root = root;
        (Slopes, IsLinearUpToCap) = (new Rational[componentCount], new bool[componentCount]);
        Cap = root is { Kind: GateKind.Min, Operands: [_, { IsConstant: true } cap] } ? cap.Value : (Rational?)null;
        var (slopeOf, uses, mayLevelOff) = (new Rational[root.Id + 1], new int[root.Id + 1], new bool[root.Id + 1]);
        slopeOf[root.Id] = 1;
        var gates = GateFactory.TopologicalOrder(root);
        for (var i = gates.Count - 1; i >= 0; i--)
        {
            var gate = gates[i];
            var slope = uses[gate.Id] > 1 || slopeOf[gate.Id].BitLength > 62 ? 0 : slopeOf[gate.Id];
            var passedOn = gate switch
            {
                { Kind: GateKind.Sum or GateKind.Min or GateKind.MaxFlow } => slope,
                { Kind: GateKind.Product, Operands: [_, { IsConstant: true, Value: { Sign: > 0 } factor }] } => slope * factor,
                _ => 0,
            };
            var levelsOff = mayLevelOff[gate.Id] || (gate.Kind is GateKind.Min or GateKind.MaxFlow && (gate != root || Cap is null));
            foreach (var operand in gate.Operands)
            {
                (slopeOf[operand.Id], uses[operand.Id], mayLevelOff[operand.Id]) = (passedOn, uses[operand.Id] + 1, levelsOff);
            }

            if (gate.Kind == GateKind.Component)
            {
                (Slopes[gate.Index], IsLinearUpToCap[gate.Index]) = (slope, !slope.IsZero && !mayLevelOff[gate.Id]);
            }
        }
    }

    /// <summary>For each component the slope, or 0 if φ is not known to be a ramp in it.</summary>
    public Rational[] Slopes { get; }

    /// <summary>For each component, whether φ rises with it for as long as φ is below the <see cref="Cap"/>.</summary>
    public bool[] IsLinearUpToCap { get; }

    /// <summary>The constant d, if φ is min(…, d).</summary>
    public Rational? Cap { get; }

    /// <summary>For each component, whether it is a term of a sum, perhaps with a factor, of which φ is a rising function.</summary>
    public bool[] IsSumTerm => field ??= root.Monotonicity == Monotonicity.Increasing && Dominators.Find(GateFactory.TopologicalOrder(root))[root.Id] is { Kind: GateKind.Sum } total
        ? new RampAnalysis(total, Slopes.Length).IsLinearUpToCap
        : new bool[Slopes.Length];
}
