using System.Numerics;
using ReliabilityDsl.Engine.Diagrams;

namespace ReliabilityDsl.Engine.StructuralAnalysis;

/// <summary>
/// A bottom-up pass over a decision diagram in integers of any size. It also computes polynomials, by Kronecker
/// substitution: the polynomial is evaluated at a power of two so large that the digits of the result are its
/// coefficients.
/// </summary>
internal static class BigIntegerPass
{
    // The budget is checked after this many nodes, and after every node with a large number.
    private const int NodesPerBudgetCheck = 256;
    private const int LargeNumberBytes = 1024;
    private const int BytesPerStep = 64;

    /// <summary>Returns the number at the root. The number at a terminal is its value, which is an integer.</summary>
    /// <param name="module">The decision diagram.</param>
    /// <param name="budget">The limit on the work.</param>
    /// <param name="combine">Computes the number at a node from its variable and the numbers at its children.</param>
    public static BigInteger Run(Module module, ResourceBudget budget, Func<int, BigInteger[], BigInteger> combine)
    {
        using var memory = new MemoryLease(budget);
        var (inputs, mdd, values) = module;
        var numbers = memory.Allocate<BigInteger>(mdd.NodeCount);
        var referenceCounts = CountReferences(mdd, memory);
        Array.ConvertAll(values, value => value.Numerator).CopyTo(numbers, mdd.FirstTerminal);
        for (var layer = inputs.Length - 1; layer >= 0; layer--)
        {
            var children = new BigInteger[mdd.Arity[layer]];
            for (var node = mdd.FirstNode[layer]; node < mdd.FirstNode[layer + 1]; node++)
            {
                var freedBytes = 0L;
                for (var edge = 0; edge < children.Length; edge++)
                {
                    var child = mdd.Child(node, layer, edge);
                    children[edge] = numbers[child];
                    if (--referenceCounts[child] == 0)
                    {
                        freedBytes += SizeInBytes(numbers[child]);
                        numbers[child] = default;
                    }
                }

                numbers[node] = combine(inputs[layer], children);
                var bytes = SizeInBytes(numbers[node]);
                memory.ReserveBytes(bytes - freedBytes);
                if (bytes > LargeNumberBytes || node % NodesPerBudgetCheck == 0)
                {
                    budget.SpendSteps(NodesPerBudgetCheck + bytes / BytesPerStep);
                }
            }
        }

        return numbers[Mdd.Root];
    }

    /// <summary>Returns the bits for a digit that holds a sign and this many bits, rounded up to whole bytes.</summary>
    public static int DigitWidth(long magnitudeBits) => (int)(magnitudeBits / 8 + 1) * 8;

    /// <summary>Splits a number into signed digits, the least significant first. The last digit may be 0.</summary>
    public static BigInteger[] ToDigits(BigInteger number, int digitWidth)
    {
        var digitBytes = digitWidth / 8;
        var bytes = new byte[(number.GetByteCount() / digitBytes + 1) * digitBytes];
        bytes.AsSpan().Fill(number.Sign < 0 ? byte.MaxValue : default);
        number.TryWriteBytes(bytes, out _);
        var digits = new BigInteger[bytes.Length / digitBytes];
        for (var i = 0; i < digits.Length; i++)
        {
            // In two's complement, a negative digit has borrowed 1 from the next digit.
            var previousIsNegative = i > 0 && bytes[i * digitBytes - 1] > sbyte.MaxValue;
            digits[i] = new BigInteger(bytes.AsSpan(i * digitBytes, digitBytes)) + (previousIsNegative ? 1 : 0);
        }

        return digits;
    }

    private static int[] CountReferences(Mdd mdd, MemoryLease memory)
    {
        var counts = memory.Allocate<int>(mdd.NodeCount);
        for (var layer = 0; layer < mdd.LayerCount; layer++)
        {
            foreach (var child in mdd.Edges(layer))
            {
                counts[child]++;
            }
        }

        return counts;
    }

    private static long SizeInBytes(BigInteger number) => number.GetBitLength() / 8;
}
