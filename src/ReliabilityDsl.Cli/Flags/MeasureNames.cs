namespace ReliabilityDsl.Cli.Flags;

/// <summary>Finds a measure by its name. For an unknown name, the error suggests what to write instead.</summary>
internal static class MeasureNames
{
    public static Measure Find(CliCommand command, string name)
    {
        if (command.Measures.FirstOrDefault(measure => measure.Name == name) is { } found)
        {
            return found;
        }

        string[] otherCommands =
        [
            .. from other in CommandLine.AllCommands
               where other.Measures.Any(measure => measure.Name == name)
               select other.Name,
        ];
        throw new RequestException(otherCommands.Length > 0
            ? $"{command.Name} does not compute {name}; it is a measure of {string.Join(", ", otherCommands)}"
            : $"there is no measure '{name}'; {ExplainIndustryTerm(name) ?? SuggestSpelling(command, name)}");
    }

    // For these terms the nearest spelling would mislead: mtbf and mttr differ from mttf by one letter.
    private static string? ExplainIndustryTerm(string name) => name.ToUpperInvariant() switch
    {
        "MTBF" => "the mean time between failures is mean-up-time plus mean-down-time, or 1 / failure-frequency",
        "MTTR" or "MDT" => "the mean time to restore the system is mean-down-time",
        "MUT" => "write mean-up-time",
        "FUSSELL-VESELY" or "FV" => "in risk assessment this name usually means criticality; "
            + "the diagnostic importance factor is vesely-fussell",
        "CUT-SET" or "CUT-SETS" or "CUTSETS" or "MCS" => "for the minimal cut sets, write cut-vector",
        "PATH-SET" or "PATH-SETS" or "PATHSETS" => "for the minimal path sets, write path-vector",
        _ => null,
    };

    private static string SuggestSpelling(CliCommand command, string name) =>
        RequestException.FindNearestName(name, command.Measures.Select(measure => measure.Name)) is { } nearest
            ? $"did you mean '{nearest}'?"
            : $"rel {command.Name} --help lists the measures";
}
