namespace ReliabilityDsl.Cli.Shell;

/// <summary>Expands <c>*</c> and <c>?</c> in paths, which the shells of Windows leave to the program.</summary>
internal static class Wildcards
{
    /// <summary>Keeps a path as it is if it exists, or if it matches nothing, so that an error can name it.</summary>
    public static List<string> Expand(IEnumerable<string> paths) =>
        [.. paths.SelectMany(path => FindMatches(path).Where(File.Exists).DefaultIfEmpty(path))];

    private static IEnumerable<string> FindMatches(string path)
    {
        if (!path.AsSpan().ContainsAny('*', '?') || Path.Exists(path))
        {
            return [path];
        }

        return from folder in FindMatches(Path.GetDirectoryName(path) ?? "")
               let searched = folder.Length == 0 ? "." : folder
               where Directory.Exists(searched)
               from entry in Directory.GetFileSystemEntries(searched, Path.GetFileName(path), new EnumerationOptions())
                   .Order(StringComparer.Ordinal)
               select Path.Combine(folder, Path.GetFileName(entry));
    }
}
