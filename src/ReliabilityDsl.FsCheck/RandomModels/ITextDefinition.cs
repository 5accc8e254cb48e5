namespace ReliabilityDsl.RandomModels;

/// <summary>A random model that is made of pieces of .rel text. Its <c>ToString</c> gives the whole file.</summary>
internal interface ITextDefinition
{
    /// <summary>Simpler models. All of them are valid.</summary>
    IEnumerable<ITextDefinition> Shrink();
}
