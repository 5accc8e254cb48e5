namespace ReliabilityDsl.Engine.Measures;

/// <summary>
/// The conditions under which the literature calls a component relevant. In a monotone system, NAT implies GRI.1, which
/// implies EP, which implies GRI.2.
/// </summary>
internal enum RelevanceCondition
{
    Nat,
    Gri1,
    Ep,
    Gri2,
    Cm1,
    Cm2,
}

/// <summary>Gives the names that the literature uses for the relevance conditions.</summary>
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
