using ReliabilityDsl.Precompiler;

// Prepares the input of crossgen2, the ReadyToRun compiler. See docs/internals/start-up.md.
switch (args)
{
    case ["mark", var folder, .. var assemblies]:
        Directory.CreateDirectory(folder);
        foreach (var assembly in assemblies)
        {
            var marked = BeforeFieldInitMarker.Mark(File.ReadAllBytes(assembly));
            File.WriteAllBytes(Path.Combine(folder, Path.GetFileName(assembly)), marked);
        }

        return 0;

    case ["train", var program, var commands, var profile]:
        var methods = TrainingRun.ListCompiledGenerics(program, File.ReadAllLines(commands));
        File.WriteAllBytes(profile, MibcWriter.Write(Path.GetFileNameWithoutExtension(program), methods));
        return 0;

    default:
        Console.Error.WriteLine("Usage: precompiler mark FOLDER ASSEMBLY...");
        Console.Error.WriteLine("       precompiler train PROGRAM COMMANDS PROFILE");
        return 2;
}
