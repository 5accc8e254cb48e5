using System.Runtime.CompilerServices;
using System.Runtime.ExceptionServices;

namespace ReliabilityDsl.Engine;

/// <summary>
/// Prevents a stack overflow on a deeply nested model. When little stack is left, the recursion continues on a new
/// thread while the current thread waits.
/// </summary>
internal static class DeepRecursion
{
    private const int StackBytes = 64 << 20;

    public static bool HasSufficientStack => RuntimeHelpers.TryEnsureSufficientExecutionStack();

    public static TResult RunOnNewStack<TArgument, TResult>(Func<TArgument, TResult> function, TArgument argument)
    {
        TResult result = default!;
        ExceptionDispatchInfo? thrown = null;
        var thread = new Thread(Run, StackBytes) { IsBackground = true };
        thread.Start();
        thread.Join();
        thrown?.Throw();
        return result;

        void Run()
        {
            try
            {
                result = function(argument);
            }
            catch (Exception exception)
            {
                thrown = ExceptionDispatchInfo.Capture(exception);
            }
        }
    }
}
