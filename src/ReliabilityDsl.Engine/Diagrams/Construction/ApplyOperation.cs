namespace ReliabilityDsl.Engine.Diagrams.Construction;

/// <summary>A function of two diagrams, given by what it does to terminals, with the shortcuts that spare a walk.</summary>
/// <param name="Id">Operations with one id are the same function, and share remembered results. Above 0.</param>
/// <param name="OnTerminals">From two terminals' handles to that of the result.</param>
internal sealed record ApplyOperation(int Id, Func<int, int, int> OnTerminals)
{
    /// <summary>Whether the operands may be swapped.</summary>
    public bool IsCommutative { get; init; }

    /// <summary>Whether f(a, a) = a.</summary>
    public bool IsIdempotent { get; init; }

    /// <summary>A terminal z with f(z, b) = z, or 0 for none.</summary>
    public int Absorbing { get; init; }

    /// <summary>A terminal e with f(e, b) = b, or 0 for none.</summary>
    public int Identity { get; init; }
}
