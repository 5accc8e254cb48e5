using System.Globalization;
using System.Runtime.CompilerServices;

namespace ReliabilityDsl.Formatting;

/// <summary>Collects the text of many short fields in one array, which is then written in one call.</summary>
internal sealed class TextBuffer
{
    private const int MaxNumberLength = 32;

    // As in .NET, a number is written with an exponent outside this range.
    private const int MinFixedExponent = -4;
    private const double MaxFixedNumber = 1e15;

    private char[] characters = new char[1024];
    private int length;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Append(char character)
    {
        Reserve(1)[0] = character;
        length++;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Append(ReadOnlySpan<char> text)
    {
        text.CopyTo(Reserve(text.Length));
        length += text.Length;
    }

    /// <summary>Appends the same text as <see cref="NumberFormat.RoundTrip"/>, except that −0 is 0.</summary>
    public void AppendNumber(double number)
    {
        var text = Reserve(MaxNumberLength);
        int written;
        if (number == (int)number)
        {
            _ = ((int)number).TryFormat(text, out written, default, CultureInfo.InvariantCulture);
        }
        else if (Math.Abs(number) < MaxFixedNumber && ShortestDecimal.TryFind(number, out var digits, out var exponent))
        {
            text[0] = '-';
            written = number < 0 ? 1 : 0;
            written += WriteDecimal(text[written..], digits, exponent);
        }
        else
        {
            _ = number.TryFormat(text, out written, default, CultureInfo.InvariantCulture);
        }

        length += written;
    }

    /// <summary>Writes the text, and empties the buffer.</summary>
    public void MoveTo(TextWriter writer)
    {
        writer.Write(characters, 0, length);
        length = 0;
    }

    // Writes digits × 10^exponent, and returns the length. The number has fewer digits before its point than given.
    private static int WriteDecimal(Span<char> text, ulong digits, int exponent)
    {
        const ulong SeventeenDigits = 10_000_000_000_000_000;
        var count = digits >= SeventeenDigits ? 17 : 16;
        var leadingExponent = exponent + count - 1;
        var isFraction = leadingExponent is < 0 and >= MinFixedExponent;
        var start = isFraction ? 1 - leadingExponent : 1;
        "0.000".CopyTo(text);
        WriteDigits(text.Slice(start, count), digits);
        var end = start + count;
        if (!isFraction)
        {
            var point = Math.Max(leadingExponent, 0) + 1;
            for (var i = 0; i < point; i++)
            {
                text[i] = text[i + 1];
            }

            text[point] = '.';
        }

        while (text[end - 1] == '0')
        {
            end--;
        }

        end -= text[end - 1] == '.' ? 1 : 0;
        return leadingExponent < MinFixedExponent ? end + WriteNegativeExponent(text[end..], -leadingExponent) : end;
    }

    private static int WriteNegativeExponent(Span<char> text, int magnitude)
    {
        var count = magnitude < 100 ? 2 : 3;
        text[0] = 'E';
        text[1] = '-';
        WriteDigits(text.Slice(2, count), (ulong)magnitude);
        return 2 + count;
    }

    // Two digits at a time, which halves the chain of divisions.
    private static void WriteDigits(Span<char> text, ulong number)
    {
        for (var last = text.Length - 1; last > 0; last -= 2)
        {
            var pair = (uint)(number % 100);
            number /= 100;
            text[last] = (char)('0' + pair % 10);
            text[last - 1] = (char)('0' + pair / 10);
        }

        if (text.Length % 2 == 1)
        {
            text[0] = (char)('0' + number);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Span<char> Reserve(int count)
    {
        if (count > characters.Length - length)
        {
            Grow(count);
        }

        return characters.AsSpan(length);
    }

    private void Grow(int count) => Array.Resize(ref characters, Math.Max(2 * characters.Length, length + count));
}
