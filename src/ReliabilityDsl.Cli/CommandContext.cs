using System.CommandLine;
using ReliabilityDsl.Cli.Shell;

namespace ReliabilityDsl.Cli;

/// <summary>The arguments, the flags and the terminal of one execution of a command.</summary>
internal sealed class CommandContext(CliCommand command, ParseResult parsed, Terminal terminal)
{
    public CliCommand Command { get; } = command;

    public Terminal Terminal { get; } = terminal;

    /// <summary>The positional arguments.</summary>
    public List<string> Arguments { get; } = CommandLineSyntax.GetArguments(parsed);

    public bool Has(Flag flag) => CommandLineSyntax.FindFlag(parsed, flag) is not null;

    /// <summary>Parses every value of a flag. An error message of the parser gets the flag's name in front.</summary>
    public List<T> GetValues<T>(Flag flag, Func<string, T> parse)
    {
        try
        {
            return [.. CommandLineSyntax.FindFlag(parsed, flag)?.Tokens.Select(token => parse(token.Value)) ?? []];
        }
        catch (RequestException error)
        {
            throw new RequestException($"{flag.Name}: {error.Message}");
        }
    }

    public string? GetText(Flag flag) => GetValues(flag, text => text).FirstOrDefault();

    public T? GetValue<T>(Flag flag, Func<string, T> parse)
        where T : struct => GetValues(flag, parse) is [var value] ? value : null;

    /// <summary>Returns the flag's value, which must be one of the choices. The first choice is the default.</summary>
    public string GetChoice(Flag flag, params string[] choices)
    {
        string Validate(string text) =>
            choices.Contains(text) ? text : throw RequestException.UnknownName("choice", text, choices);

        return GetValues(flag, Validate).FirstOrDefault() ?? choices[0];
    }

    /// <summary>
    /// Warns about each of these flags that was given. This is not an error, because a script may pass the same flags
    /// to every command.
    /// </summary>
    public void WarnNoEffect(string circumstance, params Flag[] flags)
    {
        foreach (var flag in Array.FindAll(flags, Has))
        {
            Warn($"{flag.Name} has no effect {circumstance}");
        }
    }

    public void Warn(string message) => Terminal.Report([Diagnostic.Warning(message)]);
}
