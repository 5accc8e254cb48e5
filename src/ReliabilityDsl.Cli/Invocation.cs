using System.CommandLine;
using ReliabilityDsl.Cli.Shell;

namespace ReliabilityDsl.Cli;

/// <summary>One run of a command: the words that it was given, and where it reads and writes.</summary>
internal sealed class Invocation(Verb verb, ParseResult parsed, Terminal terminal)
{
    public Verb Verb { get; } = verb;

    public Terminal Terminal { get; } = terminal;

    public List<string> Operands { get; } = Syntax.Operands(parsed);

    public bool Has(Flag flag) => Syntax.Given(parsed, flag) is not null;

    /// <summary>Each value of a flag, as it reads. A complaint of the reader gets the flag's name.</summary>
    public List<T> All<T>(Flag flag, Func<string, T> read)
    {
        try
        {
            return [.. Syntax.Given(parsed, flag)?.Tokens.Select(token => read(token.Value)) ?? []];
        }
        catch (RequestException wrong)
        {
            throw new RequestException($"{flag.Name}: {wrong.Message}");
        }
    }

    public string? Text(Flag flag) => All(flag, text => text).FirstOrDefault();

    public T? Value<T>(Flag flag, Func<string, T> read)
        where T : struct => All(flag, read) is [var value] ? value : null;

    /// <summary>The flag's value, which must be one of these; the first by default.</summary>
    public string Choice(Flag flag, params string[] choices) =>
        All(flag, text => choices.Contains(text) ? text : throw RequestException.Unknown("choice", text, choices)).FirstOrDefault()
            ?? choices[0];

    /// <summary>Warns of each of these flags that is given. A script may pass the same flags to every run, so none is refused.</summary>
    public void WarnOfIdle(string when, params Flag[] flags) =>
        Array.ForEach(Array.FindAll(flags, Has), idle => Warn($"{idle.Name} has no effect {when}"));

    public void Warn(string warning) => Terminal.Say([new Diagnostic(Severity.Warning, warning, "rel")]);
}
