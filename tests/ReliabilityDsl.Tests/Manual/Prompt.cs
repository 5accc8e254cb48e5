using System.Globalization;
using System.Text;

namespace ReliabilityDsl.Tests.Manual;

/// <summary>
/// A minimal shell for the examples. It finds files in a temporary folder, and then in the repository.
/// </summary>
internal sealed class Prompt : IDisposable
{
    public Scratch Scratch { get; } = new();

    /// <summary>
    /// Returns what a terminal shows for <c>cat FILE</c>, or for <c>rel …</c> with an optional <c>| head -N</c> or <c>|
    /// tail -N</c>.
    /// </summary>
    public string Show(string line)
    {
        if (line.Split(' ') is ["cat", var file])
        {
            return File.ReadAllText(Scratch.PathOf(file));
        }

        var pipe = line.Split(" | ");
        var run = Run(pipe[0]);
        var output = pipe is [_, var filter] ? Filtered(run.Lines, filter.Split(" -")) : run.Output;
        return (run.Error + output).Replace(Scratch.Folder + Path.DirectorySeparatorChar, "", StringComparison.Ordinal);
    }

    /// <summary>Runs <c>rel …</c>. It supports wildcards and <c>&lt; FILE</c>.</summary>
    public Rel Run(string line, string environment = "")
    {
        var parts = line.Split(" < ");
        var words = Rel.Words(parts[0]);
        Assert.Equal("rel", words[0]);
        string[] ResolvePaths(string word, int previousIndex)
        {
            if (word.Contains('*', StringComparison.Ordinal) && word.Contains('.', StringComparison.Ordinal))
            {
                return Directory.GetFiles(Scratch.Folder, word);
            }

            return [File.Exists(Scratch.PathOf(word)) || words[previousIndex] == "-o" ? Scratch.PathOf(word) : word];
        }

        var input = parts is [_, var file] ? File.ReadAllText(Scratch.PathOf(file)) : "";
        return Rel.In(environment, [.. words[1..].SelectMany(ResolvePaths)], Encoding.UTF8.GetBytes(input));
    }

    public void Dispose() => Scratch.Dispose();

    private static string Filtered(string[] lines, string[] filter)
    {
        var count = int.Parse(filter[1], CultureInfo.InvariantCulture);
        Assert.True(filter[0] is "head" or "tail", $"The manual's examples cannot run {filter[0]}.");
        return string.Concat(
            (filter[0] == "head" ? lines.Take(count) : lines.TakeLast(count)).Select(line => line + "\n"));
    }
}
