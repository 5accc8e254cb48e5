using System.Numerics;
using System.Runtime.CompilerServices;

namespace ReliabilityDsl.Engine.Diagrams.Construction;

/// <summary>Combines two diagrams into one (Bryant's apply), on a stack of its own, since a diagram may be a million layers deep.</summary>
internal sealed class MddApply(MddManager store)
{
    private const int LargestCache = 1 << 24, StepsBetweenChecks = 1 << 14;

    // Results are remembered in a table that forgets on a collision.
    private Entry[] cache = store.Memory.Allocate<Entry>(64);
    private Frame[] frames = new Frame[8];
    private int[] results = new int[32];
    private int steps;

    /// <summary>To be called when handles have changed.</summary>
    public void ClearComputeTable() => Array.Clear(cache);

    /// <summary>
    /// Gives 0 if the store's quota runs out, or has for an operand. Much of the work is then remembered for the next try.
    /// </summary>
    public int Apply(ApplyOperation operation, int left, int right)
    {
        if (left == 0 || right == 0)
        {
            return 0;
        }

        var (depth, top) = (0, 0);
        while (true)
        {
            if (operation.IsCommutative && left > right)
            {
                (left, right) = (right, left);
            }

            var result = Known(operation, left, right);
            if (result == 0)
            {
                if (store.RemainingSteps < 0)
                {
                    return 0;
                }

                var (leftLayer, rightLayer) = (store.Layer(left), store.Layer(right));
                var layer = Math.Min(leftLayer, rightLayer);
                if (depth == frames.Length)
                {
                    Array.Resize(ref frames, 2 * depth);
                }

                if (top + store.Arity[layer] > results.Length)
                {
                    Array.Resize(ref results, 2 * (top + store.Arity[layer]));
                }

                frames[depth++] = new Frame(left, right, layer, top, top + store.Arity[layer], leftLayer == layer, rightLayer == layer);
            }
            else
            {
                while (depth > 0)
                {
                    results[top++] = result;
                    ref var done = ref frames[depth - 1];
                    if (top < done.End)
                    {
                        break;
                    }

                    result = store.GetNode(done.Layer, results.AsSpan(done.Start, top - done.Start));
                    Remember(operation, done.Left, done.Right, result);
                    (top, depth) = (done.Start, depth - 1);
                }

                if (depth == 0)
                {
                    return result;
                }
            }

            ref var frame = ref frames[depth - 1];
            left = frame.LeftSplits ? store.Child(frame.Left, top - frame.Start) : frame.Left;
            right = frame.RightSplits ? store.Child(frame.Right, top - frame.Start) : frame.Right;
        }
    }

    // The result if it needs no walk, and otherwise 0.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int Known(ApplyOperation operation, int left, int right)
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

        ref var entry = ref cache[Place(operation.Id, left, right)];
        if (entry.Left == left && entry.Right == right && entry.Operation == operation.Id)
        {
            return entry.Result;
        }

        return left < 0 && right < 0 ? Remember(operation, left, right, operation.OnTerminals(left, right)) : 0;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int Remember(ApplyOperation operation, int left, int right, int result)
    {
        if (++steps >= Math.Min(cache.Length, StepsBetweenChecks))
        {
            TakeStock();
        }

        cache[Place(operation.Id, left, right)] = new Entry(operation.Id, left, right, result);
        return result;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int Place(int operation, int left, int right) => (int)(
        (((ulong)(uint)left * 0xD1B54A32D192ED03 + (uint)right + ((ulong)operation << 40)) * 0x9E3779B97F4A7C15)
        >> BitOperations.LeadingZeroCount((ulong)cache.Length - 1));

    private void TakeStock()
    {
        store.SpendSteps(steps);
        steps = 0;
        if (cache.Length < StepsBetweenChecks || (cache.Length < store.NodeCount && cache.Length < LargestCache))
        {
            var old = cache;
            cache = store.Memory.Allocate<Entry>(2 * old.Length);
            foreach (var entry in old)
            {
                cache[Place(entry.Operation, entry.Left, entry.Right)] = entry;
            }

            store.Memory.Release(old);
        }
    }

    private readonly record struct Entry(int Operation, int Left, int Right, int Result);

    // The results for the frame's children gather in results[Start..End].
    private readonly record struct Frame(int Left, int Right, int Layer, int Start, int End, bool LeftSplits, bool RightSplits);
}
