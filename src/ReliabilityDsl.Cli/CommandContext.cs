using System.CommandLine;
using ReliabilityDsl.Cli.Shell;

namespace ReliabilityDsl.Cli;

/// <summary>One run of a command: the words that it was given, and where it reads and writes.</summary>
internal sealed class CommandContext(CliCommand verb, ParseResult parsed, Terminal terminal)
{
    public CliCommand Command { get; } = verb;

    public Terminal Terminal { get; } = terminal;

    public List<string> Arguments { get; } = CommandLineSyntax.GetArguments(parsed);

    public bool Has(Flag flag) => CommandLineSyntax.FindFlag(parsed, flag) is not null;

    /// <summary>Each value of a flag, as it reads. A complaint of the reader gets the flag's name.</summary>
    public List<T> GetValues<T>(Flag flag, Func<string, T> read)
    {
        try
        {
            return [.. CommandLineSyntax.FindFlag(parsed, flag)?.Tokens.Select(token => read(token.Value)) ?? []];
        }
        catch (RequestException wrong)
        {
            throw new RequestException($"{flag.Name}: {wrong.Message}");
        }
    }

    public string? GetText(Flag flag) => GetValues(flag, text => text).FirstOrDefault();

    public T? GetValue<T>(Flag flag, Func<string, T> read)
        where T : struct => GetValues(flag, read) is [var value] ? value : null;

    /// <summary>The flag's value, which must be one of these; the first by default.</summary>
    public string GetChoice(Flag flag, params string[] choices) =>
        GetValues(flag, text => choices.Contains(text) ? text : throw RequestException.UnknownName("choice", text, choices)).FirstOrDefault()
            ?? choices[0];

    /// <summary>Warns of each of these flags that is given. A script may pass the same flags to every run, so none is refused.</summary>
    public void WarnNoEffect(string when, params Flag[] flags) =>
        Array.ForEach(Array.FindAll(flags, Has), idle => Warn($"{idle.Name} has no effect {when}"));

    public void Warn(string warning) => Terminal.Report([new Diagnostic(Severity.Warning, warning, "rel")]);
}
