namespace ReliabilityDsl.Engine.Diagrams.Construction;

/// <summary>A diagram that is fed to a <see cref="FrontierConstruction"/>.</summary>
/// <param name="Handle">Its root.</param>
/// <param name="TopLayer">Its first layer; <see cref="int.MaxValue"/> for a constant.</param>
/// <param name="BottomLayer">Its last layer; −1 for a constant.</param>
/// <param name="Values">Its values, rising.</param>
internal sealed record MddOperand(int Handle, int TopLayer, int BottomLayer, Rational[] Values)
{
    public static MddOperand FromHandle(MddManager store, int handle)
    {
        var (seen, pending, values, bottom) = (new KeyIndex(), 0, new List<Rational>(), -1);
        seen.GetOrAdd(handle);
        for (; pending < seen.Count; pending++)
        {
            var node = (int)seen.Keys[pending];
            if (node < 0)
            {
                values.Add(store.TerminalValue(node));
                continue;
            }

            bottom = Math.Max(bottom, store.Layer(node));
            foreach (var child in store.Children(node))
            {
                seen.GetOrAdd(child);
            }
        }

        values.Sort();
        return new MddOperand(handle, store.Layer(handle), bottom, [.. values]);
    }
}
