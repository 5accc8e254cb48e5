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

    /// <summary>Returns φ as a function of the supply, given the value of each calendar.</summary>
    public Func<Rational, Rational> Bind(Func<int, Rational> valueOf)
    {
        var values = new Dictionary<Gate, Rational>();
        foreach (var gate in DemandGates)
        {
            values[gate] = gate.Kind == GateKind.Component
                ? valueOf(gate.Index - system.FirstCalendarVariable)
                : gate.Evaluate(Array.ConvertAll(gate.Operands, operand => values[operand]));
        }

        (GateKind Kind, Rational Demand)[] steps =
            [.. operations.SelectMany(each => each.Demands.Select(gate => (each.Kind, values[gate]))).Reverse()];
        return supply =>
        {
            foreach (var (kind, demand) in steps)
            {
                supply = kind == GateKind.Divide ? supply / demand : Gate.Evaluate(kind, demand, supply);
            }

            return supply;
        };
    }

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
}
