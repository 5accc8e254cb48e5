using ReliabilityDsl.Formatting;

namespace ReliabilityDsl.Output;

/// <summary>Formats blocks of rows, on all cores if there are many, and writes them in order.</summary>
internal static class ParallelRowWriter
{
    // These sizes were chosen by experience. Fewer rows take less time than starting the threads does.
    private const int RowsPerBlock = 512;
    private const int RowsPerParallelBlock = 8192;
    private const int QueuedBlocks = 4;
    private const int MinParallelRows = 150_000;

    /// <param name="writer">Receives the rows in order, on the caller's thread.</param>
    /// <param name="rowCount">The number of rows.</param>
    /// <param name="formatRows">Appends the rows from a start index to before an end index, on any thread.</param>
    public static void Write(TextWriter writer, int rowCount, Action<TextBuffer, int, int> formatRows)
    {
        if (rowCount >= MinParallelRows && Environment.ProcessorCount > 1)
        {
            WriteInParallel(writer, rowCount, formatRows);
            return;
        }

        var buffer = new TextBuffer();
        for (var start = 0; start < rowCount; start += RowsPerBlock)
        {
            formatRows(buffer, start, start + Math.Min(RowsPerBlock, rowCount - start));
            buffer.MoveTo(writer);
        }
    }

    private static void WriteInParallel(TextWriter writer, int rowCount, Action<TextBuffer, int, int> formatRows)
    {
        var queue = new Queue<Task<TextBuffer>>();
        var nextRow = 0;
        void StartBlock(TextBuffer buffer)
        {
            var start = nextRow;
            var end = nextRow += Math.Min(RowsPerParallelBlock, rowCount - start);
            queue.Enqueue(Task.Run(() =>
            {
                formatRows(buffer, start, end);
                return buffer;
            }));
        }

        while (queue.Count < QueuedBlocks)
        {
            StartBlock(new TextBuffer());
        }

        while (queue.TryDequeue(out var block))
        {
            var buffer = block.GetAwaiter().GetResult();
            buffer.MoveTo(writer);
            if (nextRow < rowCount)
            {
                StartBlock(buffer);
            }
        }
    }
}
