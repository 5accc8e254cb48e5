using System.Text;
using System.Text.Json;
using ReliabilityDsl.Engine;
using ReliabilityDsl.Files;
using ReliabilityDsl.Language;

namespace ReliabilityDsl.Shards;

/// <summary>A shard as it was found in a file.</summary>
/// <param name="File">The name that messages give.</param>
/// <param name="Shard">Which it is, if that can be told.</param>
/// <param name="Content">Null if it has a fault.</param>
/// <param name="Fault">What is wrong with it, as a message.</param>
internal sealed record FoundShard(string File, Shard? Shard, ShardFile? Content, string? Fault);

/// <summary>
/// Finds the shards in a file. A scheduler may have put several there, between the lines of its log, so each is looked for at a brace
/// that starts a line or that the first key follows.
/// </summary>
internal static class ShardReader
{
    private const int MostBytes = 2_000_000_000;

    private const string NoShard = "this is not a shard; rel simulate and rel sweep write one with --shard K/N";

    /// <summary>Those of a file, or at least one fault. A file that cannot be read must not hide what is wrong with the others.</summary>
    public static List<FoundShard> Read(string path, Func<Stream> openInput)
    {
        try
        {
            var file = FileContent.Read(path, openInput, MostBytes);
            return file.Bytes.Length <= MostBytes
                ? Find(file)
                : throw new LimitException($"{file.Name} passes the limit of {MostBytes} bytes; use more shards");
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
            var scan = ShardScan.Of(rest);
            var (content, fault) = Judge(scan, rest);
            found.Add(new FoundShard(file.Name, scan.Shard, content, fault));
            rest = FromNextBrace(rest[(scan.Length ?? 1)..]);
        }

        // Other JSON beside a shard is part of the log.
        var nothing = file.Bytes.Length == 0 ? "the file is empty; its shard was cut short before it wrote anything" : NoShard;
        return found.Exists(each => each.Shard is not null) ? found.FindAll(each => each.Fault != NoShard)
            : [found.FirstOrDefault() ?? new FoundShard(file.Name, null, null, nothing)];
    }

    private static (ShardFile? Content, string? Fault) Judge(ShardScan scan, ReadOnlySpan<byte> json)
    {
        var name = scan.Shard is { } shard ? $"shard {shard}" : "a shard";
        var fault = scan switch
        {
            { HasResults: true } => "this is a whole answer and not a shard; it was made without --shard",
            { Format: > ShardFile.LatestFormat } => $"{name} has format {scan.Format}, which needs a later release of rel",
            { Length: null, IsGarbled: false } => $"{name} is cut short",
            { Shard: null } => NoShard,
            { IsGarbled: true } or { Format: not ShardFile.LatestFormat } => $"{name} is cut short or damaged",
            _ => scan.Checksum == scan.StatedChecksum ? null : $"{name} is damaged: its checksum does not match",
        };
        try
        {
            return (fault is null ? JsonSerializer.Deserialize<ShardFile>(json[..scan.Length!.Value], ShardJson.Spelling) : null, fault);
        }
        catch (JsonException failure)
        {
            return (null, $"{name} has at {failure.Path} what this release of rel cannot read");
        }
    }

    // mpirun gives its ranks a terminal, to which .NET writes control codes before the first brace.
    private static ReadOnlySpan<byte> FromNextBrace(ReadOnlySpan<byte> text)
    {
        for (var at = 0; text[at..].IndexOf((byte)'{') is >= 0 and var gap; at++)
        {
            at += gap;
            if (at == 0 || text[at - 1] == '\n' || text[(at + 1)..].TrimStart(" \t\r\n"u8).StartsWith("\"format\""u8))
            {
                return text[at..];
            }
        }

        return [];
    }

    // A shell on Windows saves what is redirected as UTF-16, or with a byte-order mark.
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
