using System.Globalization;
using System.Text;

namespace ReliabilityDsl.Output;

/// <summary>
/// Formats blocks of rows on all cores, and writes them in order. Finding the shortest round-trip digits of many
/// numbers is slow on one core.
/// </summary>
internal static class ParallelRowWriter
{
    // These sizes were chosen by experience. A table that does not fill the queue of blocks is written on one thread.
    private const int RowsPerBlock = 2048;
    private const int QueuedBlocks = 8;
    private const int QueuedRows = QueuedBlocks * RowsPerBlock;

    /// <param name="writer">Receives the rows in order, on the caller's thread.</param>
    /// <param name="rowCount">The number of rows.</param>
    /// <param name="writeRows">Writes the rows from a start index to before an end index, on any thread.</param>
    public static void Write(TextWriter writer, int rowCount, Action<TextWriter, int, int> writeRows)
    {
        if (rowCount <= QueuedRows || Environment.ProcessorCount == 1)
        {
            writeRows(writer, 0, rowCount);
            return;
        }

        Task<StringBuilder> StartBlock(int start, StringBuilder buffer) => Task.Run(() =>
        {
            using var blockWriter = new StringWriter(buffer.Clear(), CultureInfo.InvariantCulture);
            writeRows(blockWriter, start, Math.Min(start + RowsPerBlock, rowCount));
            return buffer;
        });

        var queue = new Queue<Task<StringBuilder>>(
            Enumerable.Range(0, QueuedBlocks).Select(block => StartBlock(block * RowsPerBlock, new StringBuilder())));
        for (var nextRow = QueuedRows; queue.TryDequeue(out var block); nextRow += RowsPerBlock)
        {
            var buffer = block.GetAwaiter().GetResult();
            writer.Write(buffer);
            if (nextRow < rowCount)
            {
                queue.Enqueue(StartBlock(nextRow, buffer));
            }
        }
    }
}
