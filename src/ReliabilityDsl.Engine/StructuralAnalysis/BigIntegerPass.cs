using System.Numerics;
using ReliabilityDsl.Engine.Diagrams;

namespace ReliabilityDsl.Engine.StructuralAnalysis;

/// <summary>
/// An upward pass in whole numbers of any size. A polynomial rides it as one number, its value at a power of two so large that the
/// coefficients are its digits (Kronecker's substitution).
/// </summary>
internal static class BigIntegerPass
{
    /// <summary>The root's number, where a terminal has its value, and a node what follows from its variable and its children.</summary>
    public static BigInteger Run(Module module, ResourceBudget budget, Func<int, BigInteger[], BigInteger> combine)
    {
        using var memory = new MemoryLease(budget);
        var (inputs, diagram, values) = module;
        var (numbers, users) = (memory.Allocate<BigInteger>(diagram.NodeCount), memory.Allocate<int>(diagram.NodeCount));
        Array.ConvertAll(values, value => value.Numerator).CopyTo(numbers, diagram.FirstTerminal);
        for (var layer = 0; layer < inputs.Length; layer++)
        {
            foreach (var child in diagram.Edges(layer))
            {
                users[child]++;
            }
        }

        for (var layer = inputs.Length - 1; layer >= 0; layer--)
        {
            var children = new BigInteger[diagram.Arity[layer]];
            for (var node = diagram.FirstNode[layer]; node < diagram.FirstNode[layer + 1]; node++)
            {
                var freed = 0L;
                for (var edge = 0; edge < children.Length; edge++)
                {
                    var child = diagram.Child(node, layer, edge);
                    children[edge] = numbers[child];
                    if (--users[child] == 0)
                    {
                        (freed, numbers[child]) = (freed + Bytes(numbers[child]), default);
                    }
                }

                var bytes = Bytes(numbers[node] = combine(inputs[layer], children));
                memory.ReserveBytes(bytes - freed);
                if (bytes > 1024 || node % 256 == 0)
                {
                    budget.SpendSteps(256 + bytes / 64);
                }
            }
        }

        return numbers[Mdd.Root];
    }

    /// <summary>The bits of a digit that holds a sign and this many bits: whole bytes.</summary>
    public static int DigitWidth(long bits) => (int)(bits / 8 + 1) * 8;

    /// <summary>The signed digits, lowest first; the last may be zero.</summary>
    public static BigInteger[] Digits(BigInteger number, int width)
    {
        var size = width / 8;
        var bytes = new byte[(number.GetByteCount() / size + 1) * size];
        bytes.AsSpan().Fill(number.Sign < 0 ? byte.MaxValue : default);
        number.TryWriteBytes(bytes, out _);
        var digits = new BigInteger[bytes.Length / size];
        for (var i = 0; i < digits.Length; i++)
        {
            // A negative digit has borrowed one from the next.
            digits[i] = new BigInteger(bytes.AsSpan(i * size, size)) + (i > 0 && bytes[i * size - 1] >= 128 ? 1 : 0);
        }

        return digits;
    }

    private static long Bytes(BigInteger number) => number.GetBitLength() / 8;
}
