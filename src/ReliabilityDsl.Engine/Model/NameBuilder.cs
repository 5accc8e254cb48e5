using System.Globalization;

namespace ReliabilityDsl.Engine;

/// <summary>
/// Builds names such as <c>pump[12,3]</c>, and looks them up without creating a string. It is a stack: a name starts at
/// the current <see cref="Length"/>, so one can be built while another is incomplete.
/// </summary>
internal sealed class NameBuilder
{
    private const int MaxIntegerLength = 20;

    private char[] characters = new char[64];

    /// <summary>The comparer for a dictionary in which <see cref="Find"/> searches.</summary>
    public static IEqualityComparer<string> Comparer { get; } = new NumberedNameComparer();

    /// <summary>The number of characters. A lower value removes the last ones.</summary>
    public int Length { get; set; }

    public void Append(char character)
    {
        Reserve(1)[0] = character;
        Length++;
    }

    public void Append(string text)
    {
        text.CopyTo(Reserve(text.Length));
        Length += text.Length;
    }

    /// <summary>Appends all digits of a whole number.</summary>
    public void AppendInteger(Rational integer)
    {
        if (integer.TryGetInt64(out var small))
        {
            _ = small.TryFormat(Reserve(MaxIntegerLength), out var written, default, CultureInfo.InvariantCulture);
            Length += written;
        }
        else
        {
            Append(integer.Numerator.ToString(CultureInfo.InvariantCulture));
        }
    }

    /// <summary>Returns the name that starts at an index.</summary>
    public string NameAt(int start) => new(characters, start, Length - start);

    /// <summary>Returns the entry for the name that starts at an index, or null.</summary>
    public T? Find<T>(Dictionary<string, T> entries, int start)
        where T : class =>
        entries.GetAlternateLookup<ReadOnlySpan<char>>().TryGetValue(characters.AsSpan(start..Length), out var entry)
            ? entry
            : null;

    private Span<char> Reserve(int count)
    {
        if (count > characters.Length - Length)
        {
            Array.Resize(ref characters, 2 * (Length + count));
        }

        return characters.AsSpan(Length);
    }

    /// <summary>
    /// Compares ordinally. Names that end in consecutive numbers have consecutive hash codes, so a loop over a large
    /// array reads the dictionary in order, and not at random.
    /// </summary>
    private sealed class NumberedNameComparer
        : IEqualityComparer<string>, IAlternateEqualityComparer<ReadOnlySpan<char>, string>
    {
        // The prime of the 32-bit FNV hash.
        private const int Multiplier = 16_777_619;

        public bool Equals(string? x, string? y) => x == y;

        public bool Equals(ReadOnlySpan<char> alternate, string other) => alternate.SequenceEqual(other);

        public int GetHashCode(string obj) => GetHashCode(obj.AsSpan());

        public int GetHashCode(ReadOnlySpan<char> alternate)
        {
            int hash = 0, number = 0;
            foreach (var character in alternate)
            {
                if (char.IsAsciiDigit(character))
                {
                    number = 10 * number + (character - '0');
                }
                else if (character != ']')
                {
                    hash = ((hash + number) * Multiplier + character) * Multiplier;
                    number = 0;
                }
            }

            return hash + number;
        }

        public string Create(ReadOnlySpan<char> alternate) => new(alternate);
    }
}
