namespace ReliabilityDsl.Cli;

/// <summary>One command of <c>rel</c>. <see cref="CommandLine"/> lists them.</summary>
internal abstract class CliCommand(string name, string summary)
{
    public string Name { get; } = name;

    public string Description { get; } = summary;

    public virtual CommandArgument? Argument =>
        new("MODEL", "The model's file, or - for standard input. An Open-PSA fault tree may have several.", IsRepeatable: true);

    /// <summary>All that it takes; any other is refused.</summary>
    public abstract Flag[] Flags { get; }

    /// <summary>Whole command lines, for its help.</summary>
    public abstract string[] Examples { get; }

    /// <summary>Those that it can give, for its help and for <c>--measures</c>.</summary>
    public virtual IReadOnlyList<Measure> Measures => [];

    public abstract ExitCode Run(CommandContext call);
}

/// <summary>What a command takes beside its flags.</summary>
internal sealed record CommandArgument(string Name, string Description, bool IsRepeatable = false);

/// <param name="Name">With its dashes.</param>
/// <param name="ValueName">What help calls its value; null for a switch.</param>
/// <param name="Description">Its help.</param>
internal sealed record Flag(string Name, string? ValueName, string Description)
{
    public string? Alias { get; init; }

    public bool IsRepeatable { get; init; }
}
