using System.Buffers.Binary;
using System.Security.Cryptography;
using System.Text;
using System.Text.Json;
using ReliabilityDsl.Engine;

namespace ReliabilityDsl.Shards;

/// <summary>What one pass over the JSON of a shard shows, as far as that is whole.</summary>
internal sealed class ShardScan
{
    private int? number, count;

    private ShardScan()
    {
    }

    public int? Format { get; private set; }

    /// <summary>Which shard it says that it is.</summary>
    public Shard? Shard => (number, count) is ({ } k, { } n) && new Shard(k, n) is { IsValid: true } shard ? shard : null;

    /// <summary>Whether it has the rows of an answer.</summary>
    public bool HasResults { get; private set; }

    /// <summary>Whether something that is no JSON stands in it.</summary>
    public bool IsGarbled { get; private set; }

    /// <summary>In bytes, with the closing brace; null if that was not reached.</summary>
    public int? Length { get; private set; }

    /// <summary>The SHA-256 of all tokens but the stated checksum, each with a zero byte after it. Their spelling does not count.</summary>
    public string? Checksum { get; private set; }

    public string? StatedChecksum { get; private set; }

    /// <param name="json">From the opening brace on.</param>
    public static ShardScan Of(ReadOnlySpan<byte> json)
    {
        var scan = new ShardScan();
        try
        {
            scan.Read(new Utf8JsonReader(json, isFinalBlock: false, default));
        }
        catch (Exception failure) when (failure is JsonException or InvalidOperationException or FormatException)
        {
            scan.IsGarbled = true;
        }

        return scan;
    }

    // A text is its UTF-8, and a number its 64 bits, little-endian: of an integer if it is written as one, and otherwise of a double.
    private static void Spell(ref Utf8JsonReader reader, MemoryStream into)
    {
        if (reader.TokenType == JsonTokenType.Number)
        {
            Span<byte> bytes = stackalloc byte[sizeof(long)];
            var bits = reader.TryGetInt64(out var whole) ? whole : BitConverter.DoubleToInt64Bits(reader.GetDouble());
            BinaryPrimitives.WriteInt64LittleEndian(bytes, bits);
            into.Write(bytes);
        }
        else
        {
            into.Write(reader.ValueIsEscaped ? Encoding.UTF8.GetBytes(reader.GetString()!) : reader.ValueSpan);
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
                Note(key, ref reader);
            }
            else if (reader is { CurrentDepth: 0, TokenType: JsonTokenType.EndObject })
            {
                (key, Length) = (null, (int)reader.BytesConsumed);
            }

            if (key != "checksum")
            {
                Spell(ref reader, pending);
                pending.WriteByte(0);
            }

            // A call of the hash costs more than a token does.
            if (pending.Length > 1 << 16 || Length is not null)
            {
                hash.AppendData(pending.GetBuffer(), 0, (int)pending.Length);
                pending.SetLength(0);
            }
        }

        Checksum = Convert.ToHexStringLower(hash.GetHashAndReset());
    }

    private void Note(string? key, ref Utf8JsonReader reader)
    {
        int? whole = reader.TokenType == JsonTokenType.Number && reader.TryGetInt32(out var value) ? value : null;
        (Format, number, count) = (key == "format" ? whole : Format, key == "shard" ? whole : number, key == "of" ? whole : count);
        StatedChecksum = key == "checksum" ? reader.GetString() : StatedChecksum;
    }
}
