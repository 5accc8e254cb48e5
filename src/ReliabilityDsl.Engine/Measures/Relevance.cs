namespace ReliabilityDsl.Engine.Measures;

/// <summary>When a component is called relevant; in a monotone system each of the first four implies the next.</summary>
internal enum Relevance
{
    Nat,
    Gri1,
    Ep,
    Gri2,
    Cm1,
    Cm2,
}

internal static class RelevanceSymbols
{
    public static string Symbol(this Relevance condition) => condition switch
    {
        Relevance.Nat => "NAT",
        Relevance.Gri1 => "GRI.1",
        Relevance.Ep => "EP",
        Relevance.Gri2 => "GRI.2",
        Relevance.Cm1 => "CM.1",
        _ => "CM.2",
    };
}
