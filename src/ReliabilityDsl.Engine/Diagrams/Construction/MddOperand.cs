namespace ReliabilityDsl.Engine.Diagrams.Construction;

/// <summary>An MDD that is an operand of a <see cref="FrontierConstruction"/>.</summary>
/// <param name="Handle">The handle of its root.</param>
/// <param name="TopLayer">Its first layer, or <see cref="int.MaxValue"/> for a constant.</param>
/// <param name="BottomLayer">Its last layer, or −1 for a constant.</param>
/// <param name="Values">The values of its terminals, in ascending order.</param>
internal sealed record MddOperand(int Handle, int TopLayer, int BottomLayer, Rational[] Values)
{
    public bool IsConstant => Handle < 0;

    /// <summary>Finds the layers and values of an MDD by breadth-first search.</summary>
    public static MddOperand FromHandle(MddManager manager, int handle)
    {
        var values = new List<Rational>();
        var bottomLayer = -1;
        var seen = new KeyIndex();
        seen.GetOrAdd(handle);
        for (var i = 0; i < seen.Count; i++)
        {
            var node = (int)seen.Keys[i];
            if (node < 0)
            {
                values.Add(manager.TerminalValue(node));
                continue;
            }

            bottomLayer = Math.Max(bottomLayer, manager.Layer(node));
            foreach (var child in manager.Children(node))
            {
                seen.GetOrAdd(child);
            }
        }

        values.Sort();
        return new MddOperand(handle, manager.Layer(handle), bottomLayer, [.. values]);
    }
}
