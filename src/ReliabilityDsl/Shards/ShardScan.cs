using System.Buffers.Binary;
using System.Security.Cryptography;
using System.Text;
using System.Text.Json;
using ReliabilityDsl.Engine;

namespace ReliabilityDsl.Shards;

/// <summary>The header and the checksum of a shard, found in one pass over JSON that may be truncated.</summary>
internal sealed class ShardScan
{
    private const int HashBlockBytes = 1 << 16;

    private int? number;
    private int? count;

    private ShardScan()
    {
    }

    public int? Format { get; private set; }

    /// <summary>The number of the shard and the number of shards, if both are valid.</summary>
    public Shard? Shard =>
        (number, count) is ({ } k, { } n) && new Shard(k, n) is { IsValid: true } shard ? shard : null;

    /// <summary>Whether the JSON has result rows, and so is ordinary output and not a shard.</summary>
    public bool HasResults { get; private set; }

    /// <summary>Whether the text has a JSON syntax error.</summary>
    public bool HasInvalidJson { get; private set; }

    /// <summary>The length in bytes, including the closing brace, or null if that is missing.</summary>
    public int? Length { get; private set; }

    /// <summary>
    /// The SHA-256 hash of all tokens except the stated checksum, each followed by a zero byte. It does not depend on
    /// whitespace, escapes or the notation of a double.
    /// </summary>
    public string? Checksum { get; private set; }

    public string? StatedChecksum { get; private set; }

    /// <param name="json">The text, starting at the opening brace.</param>
    public static ShardScan Scan(ReadOnlySpan<byte> json)
    {
        var scan = new ShardScan();
        try
        {
            scan.Read(new Utf8JsonReader(json, isFinalBlock: false, default));
        }
        catch (Exception exception) when (exception is JsonException or InvalidOperationException or FormatException)
        {
            scan.HasInvalidJson = true;
        }

        return scan;
    }

    // A string is written as UTF-8. A number is written as 64 little-endian bits, of an integer or else of a double.
    private static void WriteToken(ref Utf8JsonReader reader, MemoryStream destination)
    {
        if (reader.TokenType == JsonTokenType.Number)
        {
            Span<byte> bytes = stackalloc byte[sizeof(long)];
            var bits =
                reader.TryGetInt64(out var integer) ? integer : BitConverter.DoubleToInt64Bits(reader.GetDouble());
            BinaryPrimitives.WriteInt64LittleEndian(bytes, bits);
            destination.Write(bytes);
        }
        else
        {
            destination.Write(reader.ValueIsEscaped ? Encoding.UTF8.GetBytes(reader.GetString()!) : reader.ValueSpan);
        }
    }

    private void Read(Utf8JsonReader reader)
    {
        using var hash = IncrementalHash.CreateHash(HashAlgorithmName.SHA256);
        using var pending = new MemoryStream();
        string? key = null;
        while (Length is null && reader.Read())
        {
            if (reader is { CurrentDepth: 1, TokenType: JsonTokenType.PropertyName })
            {
                key = reader.GetString();
                HasResults |= key == "results";
            }
            else if (reader.CurrentDepth == 1)
            {
                ReadHeaderValue(key, ref reader);
            }
            else if (reader is { CurrentDepth: 0, TokenType: JsonTokenType.EndObject })
            {
                key = null;
                Length = (int)reader.BytesConsumed;
            }

            if (key != "checksum")
            {
                WriteToken(ref reader, pending);
                pending.WriteByte(0);
            }

            // Tokens are hashed in blocks, because each call has a high fixed cost.
            if (pending.Length > HashBlockBytes || Length is not null)
            {
                hash.AppendData(pending.GetBuffer(), 0, (int)pending.Length);
                pending.SetLength(0);
            }
        }

        Checksum = Convert.ToHexStringLower(hash.GetHashAndReset());
    }

    private void ReadHeaderValue(string? key, ref Utf8JsonReader reader)
    {
        int? integer = reader.TokenType == JsonTokenType.Number && reader.TryGetInt32(out var value) ? value : null;
        switch (key)
        {
            case "format":
                Format = integer;
                break;
            case "shard":
                number = integer;
                break;
            case "of":
                count = integer;
                break;
            case "checksum":
                StatedChecksum = reader.GetString();
                break;
        }
    }
}
