namespace ReliabilityDsl.Engine.Diagrams.Construction;

/// <summary>
/// A binary operation for <see cref="MddApply"/>. It is defined by its result on two terminals, and its algebraic
/// properties give further terminal cases that end the recursion early.
/// </summary>
/// <param name="Id">The positive key in the compute table. Operations with the same id must be one function.</param>
/// <param name="OnTerminals">Maps the handles of two terminals to the handle of the result.</param>
internal sealed record ApplyOperation(int Id, Func<int, int, int> OnTerminals)
{
    /// <summary>Whether f(a, b) = f(b, a).</summary>
    public bool IsCommutative { get; init; }

    /// <summary>Whether f(a, a) = a.</summary>
    public bool IsIdempotent { get; init; }

    /// <summary>A terminal z with f(z, b) = z, or <see cref="MddManager.NoHandle"/> if there is none.</summary>
    public int Absorbing { get; init; }

    /// <summary>A terminal e with f(e, b) = b, or <see cref="MddManager.NoHandle"/> if there is none.</summary>
    public int Identity { get; init; }
}
