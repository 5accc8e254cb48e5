using System.Reflection;
using System.Runtime.Loader;

namespace ReliabilityDsl.Precompiler;

/// <summary>Runs a program inside this process, to learn which instantiations of generics it needs.</summary>
internal static class TrainingRun
{
    /// <param name="program">The path of the program's main assembly. Its other assemblies are next to it.</param>
    /// <param name="commands">Command lines, with spaces only between arguments. A comment starts with #.</param>
    /// <returns>The generic methods, and the methods of generic types, that the JIT had to compile.</returns>
    public static MethodBase[] ListCompiledGenerics(string program, string[] commands)
    {
        var path = Path.GetFullPath(program);
        AssemblyLoadContext.Default.Resolving += (context, name) =>
        {
            var candidate = Path.Combine(Path.GetDirectoryName(path)!, name.Name + ".dll");
            return File.Exists(candidate) ? context.LoadFromAssemblyPath(candidate) : null;
        };

        using var listener = new JitListener();
        var main = AssemblyLoadContext.Default.LoadFromAssemblyPath(path).EntryPoint!;
        foreach (var command in commands.Where(line => line is [not '#', ..]))
        {
            if (main.Invoke(null, [command.Split(' ')]) is not 0)
            {
                throw new InvalidOperationException($"This training command failed: {command}");
            }
        }

        return [.. listener.Finish().Where(IsGeneric)];
    }

    private static bool IsGeneric(MethodBase method) =>
        method.IsGenericMethod || method.DeclaringType is { IsGenericType: true };
}
