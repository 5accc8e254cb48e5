using System.Numerics;
using System.Runtime.CompilerServices;
using static ReliabilityDsl.Engine.Diagrams.Construction.MddManager;

namespace ReliabilityDsl.Engine.Diagrams.Construction;

/// <summary>
/// Bryant's apply algorithm, which combines two MDDs with a binary operation. It uses an explicit stack, because an MDD
/// may have a million layers.
/// </summary>
internal sealed class MddApply(MddManager manager)
{
    private const int MaxComputeTableSize = 1 << 24;
    private const int StepsPerBudgetCheck = 1 << 14;

    // The operation's id is shifted by this many bits in the hash, so that it does not overlap the right handle.
    private const int OperationHashShift = 40;

    // The compute table is a direct-mapped cache: a new result overwrites an old one with the same bucket.
    private ComputeTableEntry[] computeTable = manager.Memory.Allocate<ComputeTableEntry>(64);
    private Frame[] frames = new Frame[8];
    private int[] resultStack = new int[32];
    private int unreportedSteps;

    /// <summary>Clears the compute table. This is required after a garbage collection.</summary>
    public void ClearComputeTable() => Array.Clear(computeTable);

    /// <summary>
    /// Returns the MDD of operation(left, right). The result is <see cref="NoHandle"/> if an operand is, or if the
    /// steps run out. The compute table then keeps much of the work for the next call.
    /// </summary>
    public int Apply(ApplyOperation operation, int left, int right)
    {
        if (left == NoHandle || right == NoHandle)
        {
            return NoHandle;
        }

        // This is the hottest loop of MDD construction. It is one method so that its counters stay in registers.
        var depth = 0;
        var resultCount = 0;
        while (true)
        {
            if (operation.IsCommutative && left > right)
            {
                (left, right) = (right, left);
            }

            var result = LookUp(operation, left, right);
            if (result == NoHandle)
            {
                if (manager.RemainingSteps < 0)
                {
                    return NoHandle;
                }

                // Push a frame for the Shannon expansion on the top variable of the two operands.
                var leftLayer = manager.Layer(left);
                var rightLayer = manager.Layer(right);
                var layer = Math.Min(leftLayer, rightLayer);
                var end = resultCount + manager.Arity[layer];
                if (depth == frames.Length)
                {
                    Array.Resize(ref frames, 2 * depth);
                }

                if (end > resultStack.Length)
                {
                    Array.Resize(ref resultStack, 2 * end);
                }

                frames[depth++] = new(left, right, layer, resultCount, end, leftLayer == layer, rightLayer == layer);
            }
            else
            {
                // Pass the result up, and pop each frame that now has all its children.
                while (depth > 0)
                {
                    resultStack[resultCount++] = result;
                    ref var parent = ref frames[depth - 1];
                    if (resultCount < parent.End)
                    {
                        break;
                    }

                    var children = resultStack.AsSpan(parent.Start, resultCount - parent.Start);
                    result = manager.GetNode(parent.Layer, children);
                    Insert(operation, parent.Left, parent.Right, result);
                    resultCount = parent.Start;
                    depth--;
                }

                if (depth == 0)
                {
                    return result;
                }
            }

            // Continue with the next pair of cofactors of the top frame.
            ref var frame = ref frames[depth - 1];
            var rank = resultCount - frame.Start;
            left = frame.LeftIsInLayer ? manager.Child(frame.Left, rank) : frame.Left;
            right = frame.RightIsInLayer ? manager.Child(frame.Right, rank) : frame.Right;
        }
    }

    // Returns the result of a terminal case or from the compute table, and otherwise NoHandle.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int LookUp(ApplyOperation operation, int left, int right)
    {
        if (left < 0)
        {
            if (left == operation.Absorbing || (operation.IsCommutative && right == operation.Identity))
            {
                return left;
            }

            if (left == operation.Identity || (operation.IsCommutative && right == operation.Absorbing))
            {
                return right;
            }
        }

        if (left == right && operation.IsIdempotent)
        {
            return left;
        }

        ref var entry = ref computeTable[Bucket(operation.Id, left, right)];
        if (entry.Left == left && entry.Right == right && entry.OperationId == operation.Id)
        {
            return entry.Result;
        }

        return left < 0 && right < 0 ? Insert(operation, left, right, operation.OnTerminals(left, right)) : NoHandle;
    }

    // Stores a result in the compute table, and returns it.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int Insert(ApplyOperation operation, int left, int right, int result)
    {
        if (++unreportedSteps >= Math.Min(computeTable.Length, StepsPerBudgetCheck))
        {
            ReportStepsAndResize();
        }

        computeTable[Bucket(operation.Id, left, right)] = new ComputeTableEntry(operation.Id, left, right, result);
        return result;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int Bucket(int operationId, int left, int right)
    {
        var operands = (uint)left * HashConstants.SecondMultiplier + (uint)right;
        var key = operands + ((ulong)operationId << OperationHashShift);
        var shift = BitOperations.LeadingZeroCount((ulong)computeTable.Length - 1);
        return (int)((key * HashConstants.GoldenRatio) >> shift);
    }

    // A small compute table doubles after as many insertions as it has entries. A large one follows the node count.
    private void ReportStepsAndResize()
    {
        manager.SpendSteps(unreportedSteps);
        unreportedSteps = 0;
        var size = computeTable.Length;
        if (size < StepsPerBudgetCheck || (size < manager.NodeCount && size < MaxComputeTableSize))
        {
            var old = computeTable;
            computeTable = manager.Memory.Allocate<ComputeTableEntry>(2 * size);
            foreach (var entry in old)
            {
                computeTable[Bucket(entry.OperationId, entry.Left, entry.Right)] = entry;
            }

            manager.Memory.Release(old);
        }
    }

    /// <summary>One cached result of an operation on two handles.</summary>
    private readonly record struct ComputeTableEntry(int OperationId, int Left, int Right, int Result);

    /// <summary>One pending call of apply. Its children are collected in <c>resultStack[Start..End]</c>.</summary>
    private readonly record struct Frame(
        int Left, int Right, int Layer, int Start, int End, bool LeftIsInLayer, bool RightIsInLayer);
}
