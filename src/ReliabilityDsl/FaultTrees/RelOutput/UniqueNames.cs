namespace ReliabilityDsl.FaultTrees;

/// <summary>Makes names unique, as they must be in a .rel model, where all declarations share one scope.</summary>
internal sealed class UniqueNames
{
    // For each name that is taken, the last suffix that was tried with it.
    private readonly Dictionary<string, int> lastSuffixes = [];

    public UniqueNames(params IEnumerable<string> namesInUse)
    {
        foreach (var name in namesInUse)
        {
            Reserve(name);
        }
    }

    /// <summary>Reserves and returns the name if it is free, and otherwise a variant such as <c>name_2</c>.</summary>
    public string Reserve(string preferredName)
    {
        var name = preferredName;
        while (!lastSuffixes.TryAdd(name, 1))
        {
            name = $"{preferredName}_{++lastSuffixes[preferredName]}";
        }

        return name;
    }
}
