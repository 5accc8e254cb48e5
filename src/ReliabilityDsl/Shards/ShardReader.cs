using System.Text;
using System.Text.Json;
using ReliabilityDsl.Engine;
using ReliabilityDsl.Files;
using ReliabilityDsl.Language;

namespace ReliabilityDsl.Shards;

/// <summary>A shard as it was found in a file.</summary>
/// <param name="File">The name of the file, for messages.</param>
/// <param name="Shard">The number of the shard, if it could be read.</param>
/// <param name="Content">The content, or null if there is an error.</param>
/// <param name="Error">The error message, or null.</param>
internal sealed record FoundShard(string File, Shard? Shard, ShardFile? Content, string? Error);

/// <summary>
/// Finds the shards in a file. A job scheduler may write several shards between the lines of its log. So a shard can
/// start at any brace that begins a line, or that is followed by the first key.
/// </summary>
internal static class ShardReader
{
    private const int MaxBytes = 2_000_000_000;

    private const string NotAShardMessage =
        "this is not a shard; rel simulate, rel sweep and rel uncertainty write one with --shard K/N";

    /// <summary>
    /// Returns the shards of a file, or at least one error. An unreadable file does not throw, so that the errors of
    /// the other files are reported too.
    /// </summary>
    public static List<FoundShard> Read(string path, Func<Stream> openInput)
    {
        try
        {
            var file = FileContent.Read(path, openInput, MaxBytes);
            return file.Bytes.Length <= MaxBytes
                ? Find(file)
                : throw new LimitException($"{file.Name} exceeds the limit of {MaxBytes} bytes; use more shards");
        }
        catch (InvalidModelException unreadable)
        {
            return [new FoundShard(path, null, null, unreadable.Diagnostics[0].Message)];
        }
    }

    private static List<FoundShard> Find(FileContent file)
    {
        var found = new List<FoundShard>();
        for (var rest = FromNextBrace(AsUtf8(file.Bytes)); !rest.IsEmpty;)
        {
            var scan = ShardScan.Scan(rest);
            var (content, error) = Deserialize(scan, rest);
            found.Add(new FoundShard(file.Name, scan.Shard, content, error));
            rest = FromNextBrace(rest[(scan.Length ?? 1)..]);
        }

        // Other JSON beside a shard is part of the log.
        if (found.Exists(each => each.Shard is not null))
        {
            return found.FindAll(each => each.Error != NotAShardMessage);
        }

        var message = file.Bytes.Length == 0
            ? "the file is empty; its shard was cut short before it wrote anything"
            : NotAShardMessage;
        return [found.FirstOrDefault() ?? new FoundShard(file.Name, null, null, message)];
    }

    private static (ShardFile? Content, string? Error) Deserialize(ShardScan scan, ReadOnlySpan<byte> json)
    {
        var name = scan.Shard is { } shard ? $"shard {shard}" : "a shard";
        var error = scan switch
        {
            { HasResults: true } => "this is a complete result and not a shard; it was made without --shard",
            { Format: > ShardFile.LatestFormat } =>
                $"{name} has format {scan.Format}, which needs a later release of rel",
            { Length: null, HasInvalidJson: false } => $"{name} is cut short",
            { Shard: null } => NotAShardMessage,
            { HasInvalidJson: true } or { Format: not ShardFile.LatestFormat } => $"{name} is cut short or damaged",
            _ => scan.Checksum == scan.StatedChecksum ? null : $"{name} is damaged: its checksum does not match",
        };
        try
        {
            return error is null
                ? (JsonSerializer.Deserialize<ShardFile>(json[..scan.Length!.Value], ShardJson.Options), null)
                : (null, error);
        }
        catch (JsonException exception)
        {
            return (null, $"{name} has a value at {exception.Path} that this release of rel cannot read");
        }
    }

    // mpirun gives its ranks a terminal, to which .NET writes control codes before the first brace.
    private static ReadOnlySpan<byte> FromNextBrace(ReadOnlySpan<byte> text)
    {
        for (var index = 0; text[index..].IndexOf((byte)'{') is >= 0 and var gap; index++)
        {
            index += gap;
            if (index == 0 || text[index - 1] == '\n'
                || text[(index + 1)..].TrimStart(" \t\r\n"u8).StartsWith("\"format\""u8))
            {
                return text[index..];
            }
        }

        return [];
    }

    // A shell on Windows saves redirected output as UTF-16, or with a byte-order mark.
    private static byte[] AsUtf8(byte[] bytes)
    {
        try
        {
            return bytes is [>= 0xEF or 0, ..] or [_, 0, ..] ? Encoding.UTF8.GetBytes(Decoding.decode(bytes)) : bytes;
        }
        catch (ModelException)
        {
            return bytes;
        }
    }
}
