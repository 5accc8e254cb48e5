using System.Globalization;
using System.Numerics;
using System.Text.Json;
using System.Text.Json.Serialization;
using ReliabilityDsl.Formatting;

namespace ReliabilityDsl.Shards;

/// <summary>The JSON options of a <see cref="ShardFile"/>. The text is ASCII, so no code page can damage it.</summary>
internal static class ShardJson
{
    public static JsonSerializerOptions Options { get; } = new()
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
            new StringConverter<Rational>(FractionFormat.Exact, ParseFraction),
            new StringConverter<Measure>(measure => measure.Name, name =>
                Measure.Find(name) ?? throw new JsonException()),
            new JsonStringEnumConverter<Method>(JsonNamingPolicy.SnakeCaseLower),
            new JsonStringEnumConverter<Severity>(JsonNamingPolicy.SnakeCaseLower),
        },
    };

    // A count of vectors may have more digits than Rational.Parse accepts.
    private static Rational ParseFraction(string text)
    {
        static BigInteger ParseInteger(string digits) =>
            BigInteger.TryParse(digits, NumberStyles.AllowLeadingSign, CultureInfo.InvariantCulture, out var whole)
                ? whole
                : throw new JsonException();

        return text.Split('/') switch
        {
            [var whole] => new Rational(ParseInteger(whole), 1),
            [var numerator, var divisor] when ParseInteger(divisor) is { Sign: > 0 } denominator =>
                new Rational(ParseInteger(numerator), denominator),
            _ => throw new JsonException(),
        };
    }

    /// <summary>Stores a value as a JSON string.</summary>
    private sealed class StringConverter<T>(Func<T, string> write, Func<string, T> read) : JsonConverter<T>
    {
        public override T Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options) =>
            read(reader.GetString() ?? throw new JsonException());

        public override void Write(Utf8JsonWriter writer, T value, JsonSerializerOptions options) =>
            writer.WriteStringValue(write(value));
    }
}
