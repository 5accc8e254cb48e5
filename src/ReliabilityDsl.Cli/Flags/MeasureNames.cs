namespace ReliabilityDsl.Cli.Flags;

/// <summary>Finds a measure by its name, or says what to write instead.</summary>
internal static class MeasureNames
{
    public static Measure Find(CliCommand verb, string name)
    {
        if (verb.Measures.FirstOrDefault(measure => measure.Name == name) is { } found)
        {
            return found;
        }

        string[] givers =
            [.. CommandLine.AllCommands.Where(other => other.Measures.Any(measure => measure.Name == name)).Select(other => other.Name)];
        throw new RequestException(givers.Length > 0
            ? $"{verb.Name} does not give {name}; it comes from {string.Join(", ", givers)}"
            : $"there is no measure '{name}'; {Translation(name) ?? Guess(verb, name)}");
    }

    // Names from the field. The nearest spelling would mislead: mtbf and mttr are one letter from mttf, which is neither.
    private static string? Translation(string name) => name.ToUpperInvariant() switch
    {
        "MTBF" => "the mean time between failures is mean-up-time plus mean-down-time, or 1 / failure-frequency",
        "MTTR" or "MDT" => "the mean time to restore the system is mean-down-time",
        "MUT" => "write mean-up-time",
        "FUSSELL-VESELY" or "FV" => "what risk assessment calls so is mostly criticality, and its diagnostic factor is vesely-fussell",
        "CUT-SET" or "CUT-SETS" or "CUTSETS" or "MCS" => "the minimal cut sets are cut-vector",
        "PATH-SET" or "PATH-SETS" or "PATHSETS" => "the minimal path sets are path-vector",
        _ => null,
    };

    private static string Guess(CliCommand verb, string name) =>
        RequestException.FindNearestName(name, verb.Measures.Select(measure => measure.Name)) is { } nearest
            ? $"did you mean '{nearest}'?"
            : $"rel {verb.Name} --help lists them";
}
