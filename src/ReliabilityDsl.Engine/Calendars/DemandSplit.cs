using ReliabilityDsl.Engine.StructureFunctions;
using ReliabilityDsl.Engine.StructureFunctions.Rewriting;

namespace ReliabilityDsl.Engine.Calendars;

/// <summary>
/// Splits φ into a supply, and the operations that then combine it with a demand: functions of calendars that are
/// added, scale it, cap it or are compared with it. Only the supply needs an MDD. Any other calendar stays a variable.
/// </summary>
internal sealed class DemandSplit
{
    private readonly MultistateSystem system;
    private readonly HashSet<Gate> readsComponent = [], readsCalendar = [];

    // From the root down: each operation, with the operands that belong to the demand.
    private readonly List<(GateKind Kind, Gate[] Demands)> operations = [];

    public DemandSplit(MultistateSystem system)
    {
        this.system = system;
        var root = StructureGraph.FromSystem(system).Root;
        foreach (var gate in GateFactory.TopologicalOrder(root))
        {
            var isVariable = gate.Kind == GateKind.Component;
            var isCalendar = isVariable && gate.Index >= system.FirstCalendarVariable;
            if (isCalendar || gate.Operands.Any(readsCalendar.Contains))
            {
                readsCalendar.Add(gate);
            }

            if ((isVariable && !isCalendar) || gate.Operands.Any(readsComponent.Contains))
            {
                readsComponent.Add(gate);
            }
        }

        Supply = FindSupply(root);
        DemandCalendars = [.. operations.SelectMany(each => each.Demands).SelectMany(CalendarsOf).Distinct().Order()];
        if (DemandCalendars.Length == 0 || DemandCalendars.Intersect(CalendarsOf(Supply)).Any())
        {
            operations.Clear();
            Supply = root;
            DemandCalendars = [];
        }

        SupplyCalendars = [.. CalendarsOf(Supply).Order()];
    }

    /// <summary>The gate of the supply. It is φ itself if there is no demand.</summary>
    public Gate Supply { get; }

    public int[] SupplyCalendars { get; }

    /// <summary>The calendars of the demand. The supply reads none of them.</summary>
    public int[] DemandCalendars { get; }

    public bool HasDemand => DemandCalendars.Length > 0;

    private Gate[] DemandGates => field ??=
        [.. operations.SelectMany(each => each.Demands).SelectMany(GateFactory.TopologicalOrder).Distinct()];

    // For each of the DemandGates, the indices of its operands among them.
    private int[][] OperandIndices => field ??= Array.ConvertAll(DemandGates, gate => IndicesOf(gate.Operands));

    // From the supply up: each operation with one operand of the demand, and the index of that operand.
    private Step[] Steps => field ??=
        [.. operations.SelectMany(each => IndicesOf(each.Demands).Select(gate => new Step(each.Kind, gate))).Reverse()];

    /// <summary>Returns φ as a function of the supply, given the value of each calendar.</summary>
    public Func<Rational, Rational> Bind(Func<int, Rational> valueOf)
    {
        var values = new Rational[DemandGates.Length];
        for (var i = 0; i < values.Length; i++)
        {
            var gate = DemandGates[i];
            values[i] = gate.Kind == GateKind.Component
                ? valueOf(gate.Index - system.FirstCalendarVariable)
                : gate.Evaluate(Array.ConvertAll(OperandIndices[i], operand => values[operand]));
        }

        return supply =>
        {
            foreach (var (kind, gate) in Steps)
            {
                supply = kind == GateKind.Divide ? supply / values[gate] : Gate.Evaluate(kind, values[gate], supply);
            }

            return supply;
        };
    }

    private int[] IndicesOf(Gate[] gates) => Array.ConvertAll(gates, gate => Array.IndexOf(DemandGates, gate));

    private IEnumerable<int> CalendarsOf(Gate root) =>
        from gate in GateFactory.TopologicalOrder(root)
        where gate.Kind == GateKind.Component && gate.Index >= system.FirstCalendarVariable
        select gate.Index - system.FirstCalendarVariable;

    private Gate FindSupply(Gate gate)
    {
        while (readsCalendar.Contains(gate) && readsComponent.Contains(gate))
        {
            var supplies = Array.FindAll(gate.Operands, readsComponent.Contains);
            Gate[] demands = [.. gate.Operands.Where(operand => !readsComponent.Contains(operand))];
            if (demands.Length == 0 || !RisesWithSupply(gate, demands))
            {
                break;
            }

            operations.Add((gate.Kind, demands));
            if (supplies.Length > 1)
            {
                return new GateGraph(system.Variables, gate).Rewrite(
                    each => each == gate ? supplies : each.Operands,
                    (factory, each, operands) => factory.WithOperands(each, operands)).Root;
            }

            gate = supplies[0];
        }

        return gate;
    }

    private static bool RisesWithSupply(Gate gate, Gate[] demands) => gate.Kind switch
    {
        GateKind.Sum or GateKind.Min or GateKind.Max => true,
        GateKind.Product => Array.TrueForAll(demands, factor => factor.Bounds?.Low.Sign >= 0),
        GateKind.Divide => demands[0] == gate.Operands[1] && demands[0].Bounds?.Low.Sign > 0,
        GateKind.Less or GateKind.LessOrEqual => demands[0] == gate.Operands[0],
        _ => false,
    };

    /// <summary>An operation on the supply and one of the <see cref="DemandGates"/>, given by its index.</summary>
    private sealed record Step(GateKind Kind, int Gate);
}
