using System.Buffers.Binary;

namespace ReliabilityDsl.Shards;

/// <summary>Stores doubles as little-endian bytes, so that no bit is lost.</summary>
internal static class PackedDoubles
{
    public static byte[] Encode(double[] numbers)
    {
        var bytes = new byte[sizeof(double) * numbers.Length];
        for (var i = 0; i < numbers.Length; i++)
        {
            BinaryPrimitives.WriteDoubleLittleEndian(bytes.AsSpan(sizeof(double) * i), numbers[i]);
        }

        return bytes;
    }

    public static double[] Decode(byte[] bytes)
    {
        var numbers = new double[bytes.Length / sizeof(double)];
        for (var i = 0; i < numbers.Length; i++)
        {
            numbers[i] = BinaryPrimitives.ReadDoubleLittleEndian(bytes.AsSpan(sizeof(double) * i));
        }

        return numbers;
    }
}
