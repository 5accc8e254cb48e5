namespace ReliabilityDsl.FaultTrees;

/// <summary>Gives long parts of expressions names of their own, which bounds both their nesting and what their repeats cost.</summary>
internal sealed class NamedParts
{
    private const int Longest = 400;

    private readonly UniqueNames names = new();

    public NamedParts(OpenPsaModel tree) => tree.Definitions.ForEach(definition => names.Claim(definition.Name));

    public List<(Phrase Name, Phrase Value)> Named { get; } = [];

    public Phrase Short(Phrase part)
    {
        if (part.Text.Length <= Longest)
        {
            return part;
        }

        Named.Add((Phrase.Name(names.Claim($"part{Named.Count + 1}")), part));
        return Named[^1].Name;
    }
}
