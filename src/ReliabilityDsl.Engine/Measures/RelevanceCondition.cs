namespace ReliabilityDsl.Engine.Measures;

/// <summary>When a component is called relevant; in a monotone system each of the first four implies the next.</summary>
internal enum RelevanceCondition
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
    public static string Symbol(this RelevanceCondition condition) => condition switch
    {
        RelevanceCondition.Nat => "NAT",
        RelevanceCondition.Gri1 => "GRI.1",
        RelevanceCondition.Ep => "EP",
        RelevanceCondition.Gri2 => "GRI.2",
        RelevanceCondition.Cm1 => "CM.1",
        _ => "CM.2",
    };
}
