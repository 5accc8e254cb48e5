using System.Numerics;

namespace ReliabilityDsl.Engine.Diagrams.Construction.Flows;

/// <summary>
/// Builds the MDD of a maximum flow by frontier-based search over the links, without enumerating paths or cuts.
/// </summary>
internal static class MaxFlowConstruction
{
    // Flows are computed in integers of at most 128 bits. 120 bits are about 36 decimal digits.
    private const int MaxFlowBits = 120;

    /// <summary>Returns the MDD, or null if the steps run out.</summary>
    public static UnreducedMdd? Run(MddManager manager, FlowGraph graph, MddOperand[] capacities, OuterFunction outer)
    {
        var network = OrderedNetwork.Choose(graph, capacities);
        var values = Array.ConvertAll(network.Capacities, capacity => capacity.Values);
        var (granularity, highestFlow) = FindScale(network.Graph, values);
        var (floor, cap) = outer.FindSaturationPoints(0, highestFlow, granularity);
        using var memory = new MemoryLease(manager.Memory.Budget);

        // The narrowest type gives the most SIMD lanes. An entry must hold a capped cost plus two capped arcs.
        var maxEntry = 3 * cap;
        var accumulator = maxEntry switch
        {
            _ when maxEntry <= byte.MaxValue => CreateAccumulator<byte>(),
            _ when maxEntry <= ushort.MaxValue => CreateAccumulator<ushort>(),
            _ when maxEntry <= uint.MaxValue => CreateAccumulator<uint>(),
            _ when maxEntry <= ulong.MaxValue => CreateAccumulator<ulong>(),
            _ => CreateAccumulator<UInt128>(),
        };
        return new FrontierConstruction(manager, network.Capacities, accumulator).Run();

        OperandAccumulator CreateAccumulator<T>()
            where T : unmanaged, IBinaryInteger<T>
        {
            T Scale(Rational value) => T.CreateChecked(BigInteger.Min((value / granularity).Floor().Numerator, cap));

            int CreateTerminal(T flow) =>
                manager.GetTerminal(outer.Evaluate(Rational.FromInteger(BigInteger.CreateChecked(flow)) * granularity));

            var scaled = Array.ConvertAll(values, link => Array.ConvertAll(link, Scale));
            var saturation = (Floor: T.CreateChecked(BigInteger.Min(floor, cap)), Cap: T.CreateChecked(cap));
            var remaining = new RemainingCutBounds<T>(network.Graph, network.Steps, scaled, saturation.Cap, memory);
            return new MinCutAccumulator<T>(network.Steps, scaled, remaining, saturation, CreateTerminal, memory);
        }
    }

    // Returns the common granularity of the capacities, and the highest possible flow as a multiple of it.
    private static (Rational Granularity, BigInteger HighestFlow) FindScale(FlowGraph graph, Rational[][] values)
    {
        var highestFlow = EdmondsKarp.MaxFlow(graph, Array.ConvertAll(values, link => link[^1]));
        var granularity = CommonGranularity.Find(
            [.. values.Select(link => Array.ConvertAll(link, value => Rational.Min(value, highestFlow)))]);
        var scaledFlow = highestFlow / granularity;
        if (scaledFlow.BitLength > MaxFlowBits)
        {
            throw new LimitException(
                "the ratio of the largest flow to the greatest common divisor of the capacities exceeds the limit of "
                + "36 digits");
        }

        return (granularity, scaledFlow.Numerator);
    }
}
