using System.Globalization;
using System.Numerics;
using System.Text.Json;
using System.Text.Json.Serialization;
using ReliabilityDsl.Formatting;

namespace ReliabilityDsl.Shards;

/// <summary>How the records of a <see cref="ShardFile"/> are spelt in JSON. The text is ASCII, so that no code page can harm it.</summary>
internal static class ShardJson
{
    public static JsonSerializerOptions Spelling { get; } = new()
    {
        PropertyNamingPolicy = JsonNamingPolicy.SnakeCaseLower,
        DefaultIgnoreCondition = JsonIgnoreCondition.WhenWritingNull,
        NumberHandling = JsonNumberHandling.AllowNamedFloatingPointLiterals,
        RespectNullableAnnotations = true,
        RespectRequiredConstructorParameters = true,
        WriteIndented = true,
        IndentSize = 1,
        NewLine = "\n",
        Converters =
        {
            new AsText<Rational>(FractionFormat.Exact, FromFraction),
            new AsText<Measure>(measure => measure.Name, name => Measure.Find(name) ?? throw new JsonException()),
            new JsonStringEnumConverter<Method>(JsonNamingPolicy.SnakeCaseLower),
            new JsonStringEnumConverter<Severity>(JsonNamingPolicy.SnakeCaseLower),
        },
    };

    // A count of vectors may have more digits than Rational.Parse takes.
    private static Rational FromFraction(string text)
    {
        static BigInteger Whole(string digits) =>
            BigInteger.TryParse(digits, NumberStyles.AllowLeadingSign, CultureInfo.InvariantCulture, out var whole)
                ? whole
                : throw new JsonException();

        return text.Split('/') switch
        {
            [var whole] => new Rational(Whole(whole), 1),
            [var above, var below] when Whole(below) is { Sign: > 0 } denominator => new Rational(Whole(above), denominator),
            _ => throw new JsonException(),
        };
    }

    private sealed class AsText<T>(Func<T, string> write, Func<string, T> read) : JsonConverter<T>
    {
        public override T Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options) =>
            read(reader.GetString() ?? throw new JsonException());

        public override void Write(Utf8JsonWriter writer, T value, JsonSerializerOptions options) => writer.WriteStringValue(write(value));
    }
}
