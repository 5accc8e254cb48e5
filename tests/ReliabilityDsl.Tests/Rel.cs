using System.Text;
using System.Text.Json;
using ReliabilityDsl.Cli;
using ReliabilityDsl.Cli.Shell;
using ReliabilityDsl.Loading;
using ReliabilityDsl.Testing;

namespace ReliabilityDsl.Tests;

/// <summary>The result of one command, which runs in this process from the root of the repository.</summary>
internal sealed record Rel(ExitCode Code, string Output, string Error)
{
    static Rel() => Environment.CurrentDirectory = Repository.Root;

    public JsonElement Json => JsonDocument.Parse(Output).RootElement;

    public JsonElement[] Rows => [.. Json.GetProperty("results").EnumerateArray()];

    public string[] Lines => Output.TrimEnd('\n').Split('\n');

    /// <summary>Splits a line at spaces, as a shell does. Text in double quotes stays together.</summary>
    public static string[] Words(string line) =>
        [.. ConstantParser.Split(line, ' ').Where(word => word.Length > 0)
            .Select(word => word.Replace("\"", "", StringComparison.Ordinal))];

    /// <param name="line">The arguments after <c>rel</c>.</param>
    /// <param name="input">The standard input.</param>
    /// <param name="cancellation">Simulates Ctrl-C.</param>
    public static Rel Run(string line, string input = "", CancellationToken cancellation = default) =>
        Run(Words(line), Encoding.UTF8.GetBytes(input), cancellation);

    public static Rel Run(string[] words, byte[] input, CancellationToken cancellation = default) =>
        In("", words, input, cancellation);

    /// <summary>Runs a command with environment variables such as <c>A=1 B=2</c>.</summary>
    public static Rel In(string environment, string[] words, byte[] input, CancellationToken cancellation = default)
    {
        var output = new MemoryStream();
        var error = new MemoryStream();
        var code = CommandLine.Run(words, new Terminal(() => new MemoryStream(input), output, error)
        {
            GetEnvironmentVariable = name =>
                Words(environment).Select(pair => pair.Split('=')).FirstOrDefault(pair => pair[0] == name)?[1],
            Cancellation = cancellation,
        });
        return new Rel(code, Encoding.UTF8.GetString(output.ToArray()), Encoding.UTF8.GetString(error.ToArray()));
    }

    public Rel Succeeds()
    {
        Assert.True(Code == ExitCode.Success, $"{Code}: {Error}");
        return this;
    }

    public void Fails(ExitCode code, params string[] phrases)
    {
        Assert.True(Code == code, $"{Code}: {Error}");
        Assert.Empty(Output);
        Assert.All(phrases, phrase => Assert.Contains(phrase, Error, StringComparison.Ordinal));
    }
}
