using System.Reflection;
using System.Reflection.Emit;
using System.Reflection.Metadata;
using System.Reflection.Metadata.Ecma335;
using System.Reflection.PortableExecutable;

namespace ReliabilityDsl.Precompiler;

/// <summary>
/// Writes a list of methods as a MIBC profile, which makes crossgen2 compile them. A profile is an assembly whose IL
/// is only data. Its method <c>AssemblyDictionary</c> names groups, and each group is a method that lists tokens.
/// </summary>
internal static class MibcWriter
{
    /// <param name="owner">The assembly that gets the code. The compilation of any other ignores the profile.</param>
    /// <param name="methods">The methods, in any order.</param>
    public static byte[] Write(string owner, MethodBase[] methods)
    {
        var assembly = new PersistedAssemblyBuilder(new AssemblyName("Profile"), typeof(object).Assembly);
        var module = assembly.DefineDynamicModule("Profile");
        var tokens = Array.ConvertAll(methods, method => GetToken(module, method));
        var metadata = assembly.GenerateMetadata(out var code, out _);
        var signature = new BlobBuilder();
        new BlobEncoder(signature).MethodSignature().Parameters(0, result => result.Void(), _ => { });
        var staticVoid = metadata.GetOrAddBlob(signature);
        var bodies = new MethodBodyStreamEncoder(code);

        MethodDefinitionHandle AddMethod(string name, InstructionEncoder body) => metadata.AddMethodDefinition(
            MethodAttributes.Public | MethodAttributes.Static,
            MethodImplAttributes.IL,
            metadata.GetOrAddString(name),
            staticVoid,
            bodies.AddMethodBody(body),
            MetadataTokens.ParameterHandle(1));

        var group = new InstructionEncoder(new BlobBuilder());
        var staticConstructor = metadata.GetOrAddString(ConstructorInfo.TypeConstructorName);
        foreach (var token in tokens)
        {
            var isType = token.Kind == HandleKind.TypeSpecification;
            AddEntry(group, isType ? metadata.AddMemberReference(token, staticConstructor, staticVoid) : token);
        }

        var dictionary = new InstructionEncoder(new BlobBuilder());
        dictionary.LoadString(metadata.GetOrAddUserString(owner + ";"));
        AddEntry(dictionary, AddMethod("Group", group));
        AddMethod("AssemblyDictionary", dictionary);

        var image = new BlobBuilder();
        new ManagedPEBuilder(PEHeaderBuilder.CreateLibraryHeader(), new MetadataRootBuilder(metadata), code)
            .Serialize(image);
        return image.ToArray();
    }

    // For a static constructor this is the token of its type, because the module would give it a `this` parameter.
    private static EntityHandle GetToken(ModuleBuilder module, MethodBase method) => MetadataTokens.EntityHandle(
        method switch
        {
            ConstructorInfo { IsStatic: true } => module.GetTypeMetadataToken(method.DeclaringType!),
            ConstructorInfo constructor => module.GetMethodMetadataToken(constructor),
            _ => module.GetMethodMetadataToken((MethodInfo)method),
        });

    private static void AddEntry(InstructionEncoder body, EntityHandle method)
    {
        body.OpCode(ILOpCode.Ldtoken);
        body.Token(method);
        body.OpCode(ILOpCode.Pop);
    }
}
