namespace ReliabilityDsl.Cli;

/// <summary>A command of <c>rel</c>, such as <c>analyze</c>. <see cref="CommandLine"/> lists all commands.</summary>
internal abstract class CliCommand(string name, string description)
{
    public string Name { get; } = name;

    public string Description { get; } = description;

    /// <summary>The positional argument, or null if the command has none.</summary>
    public virtual CommandArgument? Argument => new(
        "MODEL",
        "The model file, or - for standard input. An Open-PSA fault tree can have several files.",
        IsRepeatable: true);

    /// <summary>The flags that the command accepts. Any other flag is an error.</summary>
    public abstract Flag[] Flags { get; }

    /// <summary>Complete command lines for the help.</summary>
    public abstract string[] Examples { get; }

    /// <summary>The measures that <c>--measures</c> accepts and that the help lists.</summary>
    public virtual IReadOnlyList<Measure> Measures => [];

    public abstract ExitCode Run(CommandContext context);
}

/// <summary>The positional argument of a command.</summary>
internal sealed record CommandArgument(string Name, string Description, bool IsRepeatable = false);

/// <summary>A named option of a command.</summary>
/// <param name="Name">The name, including its dashes.</param>
/// <param name="ValueName">The placeholder for the value in the help, or null if the flag takes no value.</param>
/// <param name="Description">The help text.</param>
internal sealed record Flag(string Name, string? ValueName, string Description)
{
    public string? Alias { get; init; }

    public bool IsRepeatable { get; init; }
}
