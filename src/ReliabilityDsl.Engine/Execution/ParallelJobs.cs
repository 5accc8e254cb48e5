using System.Runtime.ExceptionServices;

namespace ReliabilityDsl.Engine;

/// <summary>Runs independent jobs on the cores of the machine.</summary>
internal static class ParallelJobs
{
    /// <summary>
    /// Runs the jobs 0 to <paramref name="count"/> − 1 in parallel. If a job throws, its exception is rethrown without
    /// an <see cref="AggregateException"/> around it.
    /// </summary>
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
        catch (AggregateException aggregate)
        {
            ExceptionDispatchInfo.Throw(aggregate.InnerExceptions[0]);
        }
    }
}
