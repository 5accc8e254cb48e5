using System.Text.RegularExpressions;

namespace ReliabilityDsl.LanguageServer.Protocol;

/// <summary>Converts the URI of a document to a path.</summary>
internal static partial class DocumentUri
{
    /// <summary>Returns the path of a document, or null if it is not a file, such as an unsaved document.</summary>
    public static string? ToPath(string address)
    {
        // RFC 8089 has three spellings of a local file. System.Uri rejects one, and reads localhost as a file server.
        var normalized = LocalFilePrefix().Replace(address, "file:///");
        if (!Uri.TryCreate(normalized, UriKind.Absolute, out var uri) || !uri.IsFile || uri.LocalPath.Contains('\0'))
        {
            return null;
        }

        return OperatingSystem.IsWindows() && uri.LocalPath is ['/', _, ':', ..] ? uri.LocalPath[1..] : uri.LocalPath;
    }

    [GeneratedRegex(@"\Afile:(//localhost)?/(?!/)", RegexOptions.IgnoreCase | RegexOptions.CultureInvariant)]
    private static partial Regex LocalFilePrefix();
}
