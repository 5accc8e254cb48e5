using System.Runtime.ExceptionServices;

namespace ReliabilityDsl.Engine;

/// <summary>Shares work among the machine's cores.</summary>
internal static class ParallelJobs
{
    /// <summary>Runs the jobs side by side. A job's exception comes out as it is, not wrapped.</summary>
    public static void Run(int count, Action<int> job)
    {
        if (count == 1)
        {
            job(0);
            return;
        }

        try
        {
            Parallel.For(0, count, job);
        }
        catch (AggregateException failures)
        {
            ExceptionDispatchInfo.Throw(failures.InnerExceptions[0]);
        }
    }
}
