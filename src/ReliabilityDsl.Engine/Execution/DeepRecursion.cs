using System.Runtime.CompilerServices;
using System.Runtime.ExceptionServices;

namespace ReliabilityDsl.Engine;

/// <summary>Lets a walk over a model recurse as deep as the model is, by going on in a new thread when the stack runs low.</summary>
internal static class DeepRecursion
{
    private const int StackBytes = 64 << 20;

    public static bool HasSufficientStack => RuntimeHelpers.TryEnsureSufficientExecutionStack();

    public static TResult RunOnNewStack<TArgument, TResult>(Func<TArgument, TResult> step, TArgument argument)
    {
        TResult result = default!;
        ExceptionDispatchInfo? failure = null;
        var thread = new Thread(
            () =>
            {
                try
                {
                    result = step(argument);
                }
                catch (Exception exception)
                {
                    failure = ExceptionDispatchInfo.Capture(exception);
                }
            },
            StackBytes)
        { IsBackground = true };
        thread.Start();
        thread.Join();
        failure?.Throw();
        return result;
    }
}
