using System.Globalization;
using System.Text;

namespace ReliabilityDsl.Output;

/// <summary>Finding the shortest digits of many numbers is slow, so all cores turn blocks of rows into text, a few blocks ahead.</summary>
internal static class ParallelRowWriter
{
    private const int RowsPerBlock = 2048, FewRows = 8 * RowsPerBlock, MostAhead = 8;

    /// <param name="writer">Gets the rows in order, on the caller's thread.</param>
    /// <param name="count">Of the rows.</param>
    /// <param name="write">Writes the rows from one place up to another, on any thread.</param>
    public static void Write(TextWriter writer, int count, Action<TextWriter, int, int> write)
    {
        if (count <= FewRows || Environment.ProcessorCount == 1)
        {
            write(writer, 0, count);
            return;
        }

        Task<StringBuilder> Begin(int start, StringBuilder text) => Task.Run(() =>
        {
            using var block = new StringWriter(text.Clear(), CultureInfo.InvariantCulture);
            write(block, start, Math.Min(start + RowsPerBlock, count));
            return text;
        });

        var ahead = new Queue<Task<StringBuilder>>(Enumerable.Range(0, MostAhead).Select(block => Begin(block * RowsPerBlock, new())));
        for (var next = MostAhead * RowsPerBlock; ahead.TryDequeue(out var block); next += RowsPerBlock)
        {
            var text = block.GetAwaiter().GetResult();
            writer.Write(text);
            if (next < count)
            {
                ahead.Enqueue(Begin(next, text));
            }
        }
    }
}
